"""The answers to a query."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from oddslog import _core
from oddslog._call import warn

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

_ROWS_SHOWN = 20


@dataclass(frozen=True, slots=True)
class Sampled:
    """A confidence interval from sampled worlds. Unlike an answer's bounds, it can miss."""

    worlds: int
    confidence: float
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class Answer:
    """A ground atom and its probability.

    `lower` and `upper` are guaranteed, and `probability` is the best estimate between them. If
    `exact`, the three are equal. In `args`, atoms and strings are their bare text, and compound
    terms and lists are as written. Unless `exact`, `estimate` says what `probability` rests on:
    "sampled", "chain", "partial", "bounds" or "none".
    """

    atom: str
    predicate: str
    args: tuple[int | float | str, ...]
    probability: float
    lower: float
    upper: float
    exact: bool
    sampled: Sampled | None
    estimate: str | None = None

    def __float__(self) -> float:
        if not self.exact:
            warn(RuntimeWarning(f"{self.atom} is not exact, but in [{self.lower}, {self.upper}]"))
        return self.probability


def _restore_answer(answer: Answer, fields: list[Any]) -> None:
    Answer.__init__(answer, *fields)


# An earlier version's pickle has fewer fields, and the rest need their defaults. Python 3.10 would
# replace this method if it stood in the class.
Answer.__setstate__ = _restore_answer  # type: ignore[attr-defined]


class Answers(Mapping[str, Answer]):
    """A sorted mapping from atoms to answers. A key may be spaced or quoted in any valid way."""

    def __init__(self, answers: _core.Answers) -> None:
        self._answers = answers

    @property
    def complete(self) -> bool:
        """No answer is missing."""
        return self._answers.complete()

    @property
    def exact(self) -> bool:
        """Every answer listed is exact."""
        return self._answers.inexact_count() == 0

    def __len__(self) -> int:
        return len(self._answers)

    def __iter__(self) -> Iterator[str]:
        return map(self._answers.atom, range(len(self)))

    def __getitem__(self, atom: str) -> Answer:
        position = self._answers.find(atom) if isinstance(atom, str) else None
        if position is None:
            raise KeyError(atom)
        return self._answers.at(position)

    def format(self, format: Literal["text", "prolog", "json", "csv", "tsv"] = "text") -> str:
        """What the command prints with `--format`."""
        return self._answers.format(format)

    def to_dict(self) -> dict[str, float]:
        """Each atom's probability. It warns if that hides an interval or a missing answer."""
        if not (self.exact and self.complete):
            warn(RuntimeWarning("some answers are not exact or are missing, which a dict hides"))
        columns = self._columns()
        return dict(zip(columns["atom"], columns["probability"].tolist(), strict=True))

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each answer, with the column `atom` and those of the CSV format."""
        import pandas

        def column(values: Any) -> pandas.Series[Any]:
            # Left to itself, pandas would turn integers beside floats or gaps into floats.
            mixed = isinstance(values, list) and len(set(map(type, values))) > 1
            return pandas.Series(values, dtype=object if mixed else None)

        return pandas.DataFrame({name: column(values) for name, values in self._columns().items()})

    def to_arrow(self) -> pyarrow.Table:
        """The same as an Arrow table. An argument that no one type can hold is text."""
        import pyarrow

        columns = self._typed_columns().items()
        return pyarrow.table(
            {name: pyarrow.array(values, from_pandas=True) for name, values in columns}
        )

    def to_polars(self) -> polars.DataFrame:
        """The same as a Polars frame."""
        import polars

        return polars.DataFrame(self._typed_columns(), nan_to_null=True)

    def _columns(self) -> dict[str, Any]:
        (atoms, predicates, *arguments), numbers = self._answers.columns()
        probability, lower, upper, exact, sampled_low, sampled_high = numbers.T
        return {
            "atom": atoms,
            "predicate": predicates,
            **{f"arg{i}": values for i, values in enumerate(arguments, 1)},
            "probability": probability,
            "lower": lower,
            "upper": upper,
            "kind": np.array(["bounded", "exact"], dtype=object)[exact.astype(int)].tolist(),
            "sampled_low": sampled_low,
            "sampled_high": sampled_high,
        }

    def _typed_columns(self) -> dict[str, Any]:
        columns = self._columns()
        for name, values in columns.items():
            if not name.startswith("arg"):
                continue
            kinds = set(map(type, values)) - {type(None)}
            if len(kinds) > 1 or (kinds == {int} and max(abs(v or 0) for v in values) >= 2**63):
                columns[name] = [None if value is None else str(value) for value in values]
        return columns

    def __repr__(self) -> str:
        rows = self._first_rows()
        width = max((len(atom) for atom, _ in rows), default=0)
        lines = [f"{atom:>{width}}: {probability}" for atom, probability in rows]
        return "\n".join(lines + self._remarks())

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><td><code>{html.escape(atom)}</code></td><td>{probability}</td></tr>"
            for atom, probability in self._first_rows()
        )
        head = "<thead><tr><th>atom</th><th>probability</th></tr></thead>"
        remarks = "".join(f"<p>{remark}</p>" for remark in self._remarks())
        return f"<table>{head}<tbody>{rows}</tbody></table>{remarks}"

    def _first_rows(self) -> list[tuple[str, str]]:
        shown = range(min(len(self), _ROWS_SHOWN))
        return [(self._answers.atom(i), self._answers.probability_text(i)) for i in shown]

    def _remarks(self) -> list[str]:
        remarks = [] if self else ["(no answers)"]
        if len(self) > _ROWS_SHOWN:
            remarks.append(f"({len(self) - _ROWS_SHOWN:,} more)")
        if not self.complete:
            remarks.append("(answers may be missing)")
        return remarks
