"""Tables of results, as Markdown, JSON and plots."""

import importlib
from dataclasses import dataclass, field
from pathlib import Path


class Over(float):
    """A figure known only to be larger than this, because a run met its time limit."""


Cell = str | float | None


def ratio(numerator: Cell, denominator: Cell) -> Cell:
    """Their quotient, where it is known or bounded from below."""
    if not isinstance(numerator, float) or not isinstance(denominator, float):
        return None
    if isinstance(denominator, Over) or denominator == 0:
        return None
    return (Over if isinstance(numerator, Over) else float)(numerator / denominator)


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, str):
        return cell
    digits = f"{cell:,.0f}" if isinstance(cell, int) or cell >= 1000 else f"{cell:.3g}"
    return f"> {digits}" if isinstance(cell, Over) else digits


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[list[Cell]] = field(default_factory=list)
    plotted: list[str] = field(default_factory=list)  # Columns of seconds, drawn for each row.

    def add(self, *cells: Cell) -> None:
        if len(cells) != len(self.columns):
            raise ValueError(f"{len(cells)} cells for {len(self.columns)} columns")
        self.rows.append(list(cells))

    def markdown(self) -> str:
        rule = ["---", *["--:"] * (len(self.columns) - 1)]
        lines = [self.columns, rule, *([_text(cell) for cell in row] for row in self.rows)]
        return f"## {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def json(self) -> dict[str, object]:
        rows = [
            {
                column: {"over": cell} if isinstance(cell, Over) else cell
                for column, cell in zip(self.columns, row, strict=True)
            }
            for row in self.rows
        ]
        return {"title": self.title, "rows": rows}

    def plot(self, path: Path) -> bool:
        """Draws the plotted columns on a logarithmic axis. False without matplotlib."""
        try:
            figure = importlib.import_module("matplotlib.figure").Figure(
                figsize=(8, 3.6), layout="constrained"
            )
        except ImportError:
            return False
        axes = figure.subplots()
        for number, column in enumerate(self.plotted):
            cells = [row[self.columns.index(column)] for row in self.rows]
            for kind, marker, label in (float, "o", ""), (Over, "^", ", stopped at the limit"):
                points = [(x, cell) for x, cell in enumerate(cells) if type(cell) is kind]
                if points:
                    name = column.removesuffix(" (s)") + label
                    axes.plot(*zip(*points, strict=True), f"{marker}C{number}", label=name)
        axes.set_xticks(range(len(self.rows)), [_text(row[0]) for row in self.rows])
        axes.set(title=self.title, xlabel=self.columns[0], ylabel="seconds", yscale="log")
        axes.grid(axis="y", alpha=0.3)
        figure.legend(loc="outside lower center", ncols=4, frameon=False)
        figure.savefig(path, metadata={"Date": None})
        return True
