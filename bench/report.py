"""Tables of results, as Markdown and JSON."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Over(float):
    """A figure known only to be larger than this, because a run met its time limit."""


Cell = str | float | None


def ratio(numerator: Cell, denominator: Cell) -> float | None:
    """Their quotient, where it is known or bounded from below."""
    if not isinstance(numerator, float) or not isinstance(denominator, float):
        return None
    if isinstance(denominator, Over) or denominator == 0:
        return None
    return (Over if isinstance(numerator, Over) else float)(numerator / denominator)


def text(cell: Cell, unit: str = "") -> str:
    if cell is None:
        return "-"
    if isinstance(cell, str):
        return cell
    digits = f"{cell:,.0f}" if isinstance(cell, int) or cell >= 999.5 else f"{cell:.3g}"
    return f"{'> ' * isinstance(cell, Over)}{digits} {unit}".rstrip()


class Comparison(NamedTuple):
    """One case of a kind of work. Less is better."""

    work: str
    peer: str | None
    ours: Cell
    theirs: Cell
    unit: str

    @property
    def gain(self) -> float | None:
        return ratio(self.theirs, self.ours)


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        if len(cells) != len(self.columns):
            raise ValueError(f"{len(cells)} cells for {len(self.columns)} columns")
        self.rows.append(list(cells))

    def compare(
        self, work: str, peer: str | None, ours: Cell, theirs: Cell, unit: str = "s"
    ) -> None:
        """Offers a case to the overview, which shows the one of each `work` that suits us least."""
        self.comparisons.append(Comparison(work, peer, ours, theirs, unit))

    def markdown(self) -> str:
        """Columns with numbers are aligned right."""
        numeric = {i for row in self.rows for i, c in enumerate(row) if isinstance(c, int | float)}
        rule = ["--:" if i in numeric else "---" for i in range(len(self.columns))]
        lines = [self.columns, rule, *([text(cell) for cell in row] for row in self.rows)]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def json(self) -> dict[str, Any]:
        def encoded(row: Any) -> list[Any]:
            return [{"over": cell} if isinstance(cell, Over) else cell for cell in row]

        rows, comparisons = list(map(encoded, self.rows)), list(map(encoded, self.comparisons))
        return {**vars(self), "rows": rows, "comparisons": comparisons}

    @staticmethod
    def from_json(saved: dict[str, Any]) -> "Table":
        def decoded(row: Any) -> list[Any]:
            return [Over(cell["over"]) if isinstance(cell, dict) else cell for cell in row]

        comparisons = [Comparison(*decoded(row)) for row in saved["comparisons"]]
        rows = list(map(decoded, saved["rows"]))
        return Table(saved["title"], saved["columns"], rows, comparisons)
