"""Keeps each experiment's results, and writes them into the marked blocks of the manual.

A block runs from a line `<!-- bench: WORDS -->` to a line `<!-- /bench -->`. Its words are

    EXPERIMENT              its table, under the command that gives it
    overview                a row for each kind of work on the page; also draws plots/overview.svg
    overview EXPERIMENT...  those experiments' rows
    method                  how the page's figures were measured
"""

import importlib
import json
import math
import re
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

from bench.report import Comparison, Table, text

VERSION = 1
_BLOCK = re.compile(r"^(<!-- bench: (.*?) -->\n).*?^(<!-- /bench -->)$", re.MULTILINE | re.DOTALL)


@dataclass
class Record:
    """What an experiment found, and how."""

    table: Table
    arguments: str  # Those of the benchmark that repeat it.
    method: dict[str, str]
    faults: list[str]

    def markdown(self) -> str:
        command = f'`make bench BENCH_FLAGS="{self.arguments}"`'
        return f"{self.table.title} ({command}):\n\n{self.table.markdown()}"

    def save(self, path: Path) -> None:
        document = {"version": VERSION, **vars(self), "table": self.table.json()}
        path.write_text(json.dumps(document, indent=1) + "\n")

    @staticmethod
    def load(path: Path) -> "Record | None":
        """None unless a run without faults is saved there."""
        saved = json.loads(path.read_bytes()) if path.exists() else {}
        if saved.get("version") != VERSION or saved["faults"]:
            return None
        return Record(Table.from_json(saved["table"]), saved["arguments"], saved["method"], [])


def _least_favourable(record: Record) -> list[Comparison]:
    """For each kind of work, the peer and the case where oddslog gains least."""

    def favour(case: Comparison) -> tuple[float, float]:
        ours = case.ours if isinstance(case.ours, float) else math.inf
        return math.inf if case.gain is None else case.gain, -ours

    kinds: dict[str, list[Comparison]] = {}
    for case in record.table.comparisons:
        kinds.setdefault(case.work, []).append(case)
    return [min(cases, key=favour) for cases in kinds.values()]


def _overview(records: list[Record]) -> str:
    columns = ["Work", "oddslog", "Best peer", "The peer", "Peer / oddslog"]
    table = Table("Overview", [*columns, "`make bench BENCH_FLAGS=`"])
    for record in records:
        for case in _least_favourable(record):
            ours, theirs = text(case.ours, case.unit), text(case.theirs, case.unit)
            table.add(case.work, ours, case.peer, theirs, case.gain, f'`"{record.arguments}"`')
    return table.markdown()


def _plot_overview(records: list[Record], path: Path) -> None:
    cases = [case for record in records for case in _least_favourable(record) if case.gain]
    gains = [case.gain or 1 for case in cases]
    # Text stays text, and the same figures give the same file.
    importlib.import_module("matplotlib").rc("svg", fonttype="none", hashsalt="oddslog")
    figure = importlib.import_module("matplotlib.figure").Figure(
        figsize=(10, 0.8 + 0.27 * len(cases)), layout="constrained"
    )
    axes = figure.subplots()
    bars = axes.barh(
        [f"{case.work} ({case.peer})" for case in cases],
        [gain - 1 for gain in gains],
        left=1,
        color=["tab:blue" if gain >= 1 else "tab:orange" for gain in gains],
    )
    axes.bar_label(bars, [text(gain) for gain in gains], padding=3)
    axes.axvline(1, color="black", linewidth=0.8)
    axes.set(xscale="log", xlim=(min(*gains, 1, 1) / 5, max(*gains, 1, 1) * 8))
    axes.set(xlabel="peer / oddslog: right of 1, oddslog is ahead", ylim=(len(cases) - 0.4, -0.6))
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def _method(records: list[Record]) -> str:
    subjects: dict[str, dict[str, None]] = {}
    for record in records:
        for subject, how in record.method.items():
            subjects.setdefault(subject, {})[how] = None
    return "".join(f"- {subject}: {'; or '.join(hows)}.\n" for subject, hows in subjects.items())


def summary(records: list[Record]) -> str:
    """A page of nothing but these results."""
    tables = [record.markdown() for record in records]
    return "\n".join(["# Benchmark results\n", _method(records), _overview(records), *tables])


def rewrite(page: Path, folder: Path, optional: Container[str] = ()) -> list[str]:
    """Renews all the blocks from the results in the folder, or none and names what is missing.

    The table of an `optional` experiment stays as it is if there is no result.
    """
    old = page.read_text()
    blocks = [block[2].split() for block in _BLOCK.finditer(old)]
    names = dict.fromkeys(w for words in blocks for w in words if w not in ("overview", "method"))
    records = {name: saved for name in names if (saved := Record.load(folder / f"{name}.json"))}
    if missing := [name for name in names if name not in records and name not in optional]:
        return missing

    def renewed(block: re.Match[str]) -> str:
        kind, *chosen = block[2].split()
        if kind in optional and kind not in records:
            return block[0]
        sources = [records[name] for name in chosen or records]
        if kind == "overview" and not chosen:
            _plot_overview(sources, page.parent / "plots" / "overview.svg")
        render = {"overview": _overview, "method": _method}.get(kind)
        return f"{block[1]}{render(sources) if render else records[kind].markdown()}\n{block[3]}"

    if blocks:
        page.write_text(_BLOCK.sub(renewed, old))
    return []
