"""Turns keywords into the options of one call, and shows the call's remarks afterwards."""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeAlias

from oddslog import _core

_OWN_MODULES = ("oddslog.", "contextlib")

Option: TypeAlias = str | int | float | None
"""The value of the flag of the same name; None is its default."""
Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]


def texts(given: Paths | None) -> list[str]:
    """An argument that may be one text or path, several, or none."""
    if isinstance(given, str | os.PathLike):
        return [os.fspath(given)]
    return [] if given is None else [os.fspath(each) for each in given]


def flags_of(options: Mapping[str, Option]) -> dict[str, str]:
    """What `_core.Call` takes."""
    return {
        name.replace("_", "-"): _flag_text(value)
        for name, value in options.items()
        if value is not None and name not in ("quiet", "stats")
    }


@contextmanager
def calling(options: Mapping[str, Option]) -> Iterator[_core.Call]:
    quiet, stats = options.get("quiet"), options.get("stats")
    call = _core.Call(flags_of(options))
    try:
        yield call
    finally:
        for phase, seconds, detail in call.statistics if stats else []:
            time = f"{seconds:.3f} s" if seconds >= 0 else ""
            print(f"{phase:<10} {time:>10}  {detail}", file=sys.stderr)
        for warning in [] if quiet else call.warnings:
            warn(warning)


def warn(warning: Warning) -> None:
    """Reports it at the user's own line."""
    warnings.warn(warning, stacklevel=_users_level())


def _users_level() -> int:
    """How far up the stack the nearest caller outside this package is."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OWN_MODULES):
        level, frame = level + 1, frame.f_back
    return level


def _flag_text(value: Option) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
