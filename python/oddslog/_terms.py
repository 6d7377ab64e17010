"""ProbLog's terms, for oddslog.problog. A term is known by its text."""

from __future__ import annotations

import re
from typing import Any

_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\w+|\S""", re.S)
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


class Term:
    """`Term("edge", Term("a"), Constant(1))`, or `Term("edge")(a, b)`. `p` is its probability.

    As in ProbLog, the functor is program text, so a name that needs quotes must bring them.
    """

    def __init__(self, functor: Any, *args: Any, p: Any = None) -> None:
        self.functor = functor
        self.args = args
        self.probability = p

    @staticmethod
    def from_string(text: str) -> Term:
        """Takes `name(arguments)` apart; an operator's term or a list stays one piece."""
        text = text.strip().removesuffix(".")
        if _NUMBER.fullmatch(text):
            return Constant(int(text) if text.lstrip("-").isdigit() else float(text))
        if text.startswith("\\+"):
            return Not("\\+", Term.from_string(text[2:]))
        name, *rest = _TOKEN.finditer(text)
        if not rest:
            kind = Constant if text[0] == '"' else Var if re.match("[A-Z_]", text) else Term
            return kind(text)
        cuts, depth = [name.end()], 0
        for token in rest:
            if depth == 0 and (token[0] != "(" or token.start() != name.end()):
                return Term(text)
            depth += (token[0] in "([") - (token[0] in ")]")
            if depth == 0 or (depth, token[0]) == (1, ","):
                cuts.append(token.start())
        parts = (text[start + 1 : end] for start, end in zip(cuts, cuts[1:], strict=False))
        return Term(name[0], *map(Term.from_string, parts))

    @property
    def arity(self) -> int:
        return len(self.args)

    @property
    def signature(self) -> str:
        return f"{self.functor}/{self.arity}"

    @property
    def value(self) -> Any:
        return self.functor

    def with_args(self, *args: Any, p: Any = None) -> Term:
        return Term(self.functor, *args, p=self.probability if p is None else p)

    __call__ = with_args

    def with_probability(self, p: Any = None) -> Term:
        return Term(self.functor, *self.args, p=p)

    def _text(self) -> str:
        arguments = ",".join("_" if each is None else str(each) for each in self.args)
        return f"{self.functor}({arguments})" if self.args else str(self.functor)

    def __repr__(self) -> str:
        return self._text() if self.probability is None else f"{self.probability}::{self._text()}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self._text() == other._text()

    def __hash__(self) -> int:
        return hash(self._text())

    def __float__(self) -> float:
        return float(self._text())

    def __int__(self) -> int:
        return int(self._text())

    def __invert__(self) -> Term:
        return Not("\\+", self)

    __neg__ = __invert__

    def __and__(self, other: Term) -> Term:
        return _Operation(", ", self, other)

    def __or__(self, other: Term) -> Term:
        return _Operation("; ", self, other)

    def __lshift__(self, body: Term) -> Term:
        return _Operation(" :- ", self, body)


class Constant(Term):
    """A number, or a string with its double quotes."""

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other)

    __hash__ = Term.__hash__


class Var(Term):
    """A variable, by its name."""


class Not(Term):
    def _text(self) -> str:
        return f"\\+{_operand(self.args[0])}"


class _Operation(Term):
    def _text(self) -> str:
        return str(self.functor).join(map(_operand if self.functor == ", " else str, self.args))


def _operand(term: Term) -> str:
    return f"({term})" if isinstance(term, _Operation) else str(term)
