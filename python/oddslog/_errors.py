"""Errors and warnings, with the place in the input that they are about."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from oddslog._answers import Answers


class Location(NamedTuple):
    """Lines and columns count from 1; 0 means that there is none."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part)


class _Diagnostic(Exception):
    """`str()` gives the full report, with the source line and the hint."""

    file: str | None
    line: int | None
    column: int | None

    def __init__(
        self, report: str, message: str = "", location: Location | None = None, hint: str = ""
    ) -> None:
        super().__init__(report)
        self.message = message or report
        self.location = location
        self.file, self.line, self.column = location or (None, None, None)
        self.hint = hint


class Error(_Diagnostic):
    """The base of all errors, with `message`, `hint` and `location` (`file`, `line`, `column`)."""


class InputError(Error):
    """A program, a table or a file is wrong."""


class UnsupportedError(InputError):
    """The input uses a feature that oddslog lacks."""


class EvidenceError(InputError):
    """The evidence has probability zero."""


class UsageError(Error, ValueError):
    """An option or an argument is wrong."""


class LimitError(Error):
    """A limit ended the call, or an exact result was not affordable."""

    answers: Answers | None = None
    """What a query knew by then."""
    result: Any = None
    """The best that `mpe`, `map`, `decide`, `learn` or `sample` had by then."""


class InputWarning(_Diagnostic, UserWarning):
    """Something in the input may be a mistake. It has the attributes of an `Error`."""
