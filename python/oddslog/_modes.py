"""The results of `mpe`, `map`, `decide`, `learn` and `sample`, and the examples to learn from."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np

from oddslog import _core
from oddslog._circuit import Parameter
from oddslog._errors import InputError, LimitError, Location, UsageError
from oddslog._frames import names_and_columns
from oddslog._question import is_truth_value

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Optimum:
    """The best `assignment` found, and its `score`. `str()` gives the command's text.

    `lower` and `upper` hold the optimum. If the `kind` is `exact`, the assignment is proved best
    and the three numbers are equal. `log_score` does not underflow; it is None for a utility.
    """

    assignment: dict[str, bool]
    score: float
    lower: float
    upper: float
    kind: Literal["exact", "bounded"]
    log_score: float | None
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True, slots=True)
class Learned:
    """The learned `parameters`, in the order of writing. `str()` gives the command's text.

    `score` is the log-likelihood, and `history` has it at the start and after each iteration.
    `program` is the model's text with the learned probabilities in place.
    """

    parameters: list[Parameter]
    score: float
    iterations: int
    converged: bool
    history: list[float] = field(repr=False)
    program: str = field(repr=False)
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


class Samples(list[dict[str, bool]]):
    """A dict for each world, with the truth of each query. `Model.learn` takes it as it is."""

    log_probabilities: list[float]
    """With `with_probability`, for each world: the natural logarithm of that of its choices."""


def optimum_of(found: _core.Optimum) -> Optimum:
    optimum = Optimum(
        dict(found.assignment),
        found.score,
        found.lower,
        found.upper,
        "exact" if found.exact else "bounded",
        found.log_score,
        found.text().rstrip("\n"),
    )
    return _unless_stopped(found.stopped(), optimum)


def learned_of(found: _core.Learned) -> Learned:
    learned = Learned(
        found.parameters(),
        found.score,
        found.iterations,
        found.converged,
        found.history,
        found.program,
        found.text().rstrip("\n"),
    )
    return _unless_stopped(found.stopped(), learned)


def samples_of(found: _core.Samples) -> Samples:
    atoms = found.atoms
    rows = np.frombuffer(found.values(), dtype=np.bool_).reshape(found.size, len(atoms))
    samples = Samples(dict(zip(atoms, row, strict=True)) for row in rows.tolist())
    samples.log_probabilities = found.log_probabilities
    return _unless_stopped(found.stopped(), samples)


def _unless_stopped(stop: LimitError | None, result: T) -> T:
    if stop is not None:
        stop.result = result
        raise stop
    return result


def examples_of(given: Any) -> _core.Examples:
    """From files, a table with a column for each atom, or an iterable of examples."""
    if isinstance(given, str | os.PathLike):
        given = [given]
    elif isinstance(given, Mapping) or hasattr(given, "columns"):
        given = _rows_of_table(given)
    if not isinstance(given, Iterable):
        raise UsageError(f"examples are files, a data frame or dicts, not {type(given).__name__}")
    files: list[str] = []
    numbers: dict[str, int] = {}
    rows: list[list[int]] = []
    for example in given:
        if isinstance(example, str | os.PathLike):
            files.append(os.fspath(example))
            continue
        rows.append([])
        for item in example.items() if isinstance(example, Mapping) else example:
            atom, value = (item, True) if isinstance(item, str) else item
            if (truth := _truth(atom, value, len(rows))) is not None:
                rows[-1].append(2 * numbers.setdefault(str(atom), len(numbers)) + truth)
    return _core.Examples(files, list(numbers), rows)


def _rows_of_table(table: Any) -> Iterable[Iterable[tuple[Any, Any]]]:
    names, columns = names_and_columns("examples", table)
    lists = [c.to_pylist() if hasattr(c, "to_pylist") else list(c) for c in columns]
    if len(set(map(len, lists))) > 1:
        raise UsageError("the columns of the examples differ in length")
    return (zip(names, row, strict=True) for row in zip(*lists, strict=True))


def _truth(atom: object, value: Any, row: int) -> bool | None:
    """None if the atom was not observed."""
    if value is None or type(value).__name__ == "NAType" or value != value:
        return None
    if is_truth_value(value):
        return bool(value)
    message = f"the value of {atom} must be True, False or None, not {value!r}"
    location = Location("<examples>", row, 0)
    raise InputError(f"{location}: {message}", message, location)
