"""oddslog beside solvers that are each made for one kind of problem."""

import gzip
import importlib.util
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from bench.answers import read_text
from bench.generators import specialised
from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio
from bench.workload import Workload

SCRIPT = Path(__file__).parent.parent / "specialists.py"


def _workloads(
    bench: Bench, pattern: str, generated: Mapping[str, Iterable[str]]
) -> list[Workload]:
    """The real programs that match, which may be compressed, or else the generated ones."""
    real = sorted(bench.data.real.glob(pattern)) if bench.data.real else []
    programs: dict[str, Iterable[str]] = {}
    for path in real if bench.profile != "tiny" else []:
        text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        programs[path.name.split(".")[0]] = text.decode().splitlines()
    return [bench.data.program(name, lines) for name, lines in (programs or generated).items()]


def _compare(bench: Bench, peer: str, module: str, workloads: list[Workload]) -> Table:
    times = ["oddslog (s)", f"{peer} (s)"]
    columns = ["Program", *times, f"{peer} / oddslog", "oddslog (MB)", f"{peer} (MB)", "Agree"]
    table = Table(f"The whole of oddslog's run beside {peer}'s solving", columns)
    for workload in workloads:
        ours, theirs = bench.oddslog(workload, exact=True), Result()
        if importlib.util.find_spec(module):
            command: list[str | Path] = [sys.executable, "-I", SCRIPT, module, *workload.programs]
            theirs = bench.run(command, read_text, limit=bench.limit, repeats=bench.peer_repeats)
        seconds = theirs.phases.get("solve", theirs.seconds)
        row = [workload.name, ours.seconds, seconds, ratio(seconds, ours.seconds), ours.megabytes]
        table.add(*row, theirs.megabytes, bench.agree(workload.name, ours, theirs))
    return table


@experiment("exact-bayesian")
def bayesian(bench: Bench) -> Table:
    """All marginals of large Bayesian networks with many zeros, beside pyAgrum."""
    generated = {f"network-{n}": specialised.sparse_network(n) for n in bench.pick([20], [1000])}
    return _compare(bench, "pyAgrum", "pyagrum", _workloads(bench, "hard/munin*.gz", generated))


@experiment("exact-deterministic")
def deterministic(bench: Bench) -> Table:
    """Grid networks in which most rows are 0 or 1, beside Ganak."""
    sizes = bench.pick([(6, 0.5)], [(26, 0.75), (40, 0.85), (50, 0.87)])
    generated = {f"cells-{n}": specialised.deterministic_grid(n, share, 0) for n, share in sizes}
    return _compare(bench, "Ganak", "pyganak", _workloads(bench, "hard/bngrid-*.pl", generated))


@experiment("exact-undirected")
def undirected(bench: Bench) -> Table:
    """Two-terminal reliability of undirected grids, beside Graphillion."""
    generated = {f"wires-{n}": specialised.undirected_grid(n) for n in bench.pick([4], [9, 10, 11])}
    workloads = _workloads(bench, "hard/ugrid-*.pl", generated)
    return _compare(bench, "Graphillion", "graphillion", workloads)
