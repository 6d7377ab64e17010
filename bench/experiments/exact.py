"""Few facts and hard answers that are exact, beside the solvers made for each kind."""

import importlib.util
import os
import sys
from pathlib import Path
from random import Random

from bench.answers import read_text
from bench.generators import estimates, specialised
from bench.harness import PEERS, Bench, Result, experiment
from bench.report import Over, Table, ratio
from bench.workload import Workload


def _table(title: str, peer: str) -> Table:
    times = ["oddslog (s)", f"{peer} (s)", f"{peer} / oddslog"]
    return Table(title, ["Program", *times, "oddslog (MB)", f"{peer} (MB)", "Agree"])


def _add(bench: Bench, table: Table, workload: Workload, ours: Result, peer: Result) -> None:
    agree = bench.agree(workload.name, ours, peer, Result(answers=workload.reference_answers()))
    times = [ours.seconds, peer.seconds, ratio(peer.seconds, ours.seconds)]
    table.add(workload.name, *times, ours.megabytes, peer.megabytes, agree)


@experiment("exact-cycles")
def cycles(bench: Bench) -> Table:
    """Smokers with 20 to 70 people and grids up to 16 x 16, beside ProbLog."""
    table = _table("With `--method exact`", "ProbLog")
    data = bench.data
    people = bench.pick([8], [30, 40, 50, 60], [30, 40, 50, 60, 70])
    for work, growing in (
        *(("Smokers", [network]) for network in data.sparse_smokers(20)[: bench.pick(1, 4)]),
        ("Smokers", map(data.smokers, people)),
        ("paths in a grid", map(data.grid, bench.pick([3], [6, 8, 12, 16]))),
    ):
        given_up = False
        for workload in growing:
            ours = bench.oddslog(workload, "--method", "exact", exact=True)
            peer = Result() if given_up else bench.problog(workload)
            given_up = peer.answers is None
            _add(bench, table, workload, ours, peer)
            table.compare(f"Exact: {work}", "ProbLog", ours.seconds, peer.seconds)
    return table


def _specialist(bench: Bench, module: str, workload: Workload) -> Result:
    """Its time is that of solving alone, even if it is stopped."""
    if importlib.util.find_spec(module) is None:
        return Result()
    limit = bench.pick(10, 20, 3 * bench.limit)
    script: list[str | Path] = [sys.executable, "-I", PEERS / "specialists.py", module]
    # On a busy machine, threads that wait for each other would spin at the peer's expense.
    threads = "1" if bench.clock == "cpu" else str(os.cpu_count())
    peer = bench.run([*script, threads, *workload.programs], read_text, limit=limit, repeats=1)
    if peer.stopped:
        peer.seconds = Over(limit - peer.phases.get("translate", limit))
    peer.seconds = peer.phases.get("solve", peer.seconds)
    return peer


def _beside(bench: Bench, work: str, tool: str, module: str, workloads: list[Workload]) -> Table:
    table = _table(work[0].upper() + work[1:], tool)
    for workload in workloads:
        ours, peer = bench.oddslog(workload, exact=True), _specialist(bench, module, workload)
        _add(bench, table, workload, ours, peer)
        table.compare(f"Exact: {work}", tool, ours.seconds, peer.seconds)
    return table


@experiment("exact-bayesian")
def bayesian(bench: Bench) -> Table:
    """All marginals of large Bayesian networks with many zeros, beside pyAgrum."""
    generated = {f"network-{n}": specialised.sparse_network(n) for n in bench.pick([20], [1000])}
    workloads = bench.data.cases_or("hard/munin*", generated)
    return _beside(bench, "large Bayesian networks", "pyAgrum", "pyagrum", workloads)


@experiment("exact-deterministic")
def deterministic(bench: Bench) -> Table:
    """Grid networks in which most rows are 0 or 1, beside Ganak."""
    sizes = bench.pick([(6, 0.5)], [(26, 0.75), (40, 0.85), (50, 0.87)])
    generated = {f"cells-{n}": specialised.deterministic_grid(n, share) for n, share in sizes}
    workloads = bench.data.cases_or("hard/bngrid-*", generated)
    return _beside(bench, "mostly deterministic grids", "Ganak", "pyganak", workloads)


@experiment("exact-undirected")
def undirected(bench: Bench) -> Table:
    """Two-terminal reliability of undirected grids, beside Graphillion."""
    sides = bench.pick([4], [8, 9])
    workloads = [bench.data.program(f"wires-{n}", specialised.undirected_grid(n)) for n in sides]
    workloads += bench.pick([], [], bench.data.cases("hard/ugrid-10x10"))
    return _beside(bench, "undirected reliability", "Graphillion", "graphillion", workloads)


@experiment("exact-others")
def others(bench: Bench) -> Table:
    """Sums, diagnosis, grammars and other programs whose plain lineage explodes."""
    table = Table("Default options", ["Program", "Answers", "Time (s)", "Memory (MB)", "Agree"])
    generated = {"dice": estimates.digit_sum(Random(1)), "noisy-or": estimates.noisy_or(Random(1))}
    for workload in bench.data.cases_or("hard/*", generated):
        if not workload.name.startswith(("hard/munin", "hard/bngrid", "hard/ugrid-10")):
            ours = bench.oddslog(workload, exact=True)
            agree = bench.fits_reference(workload, ours)
            table.add(workload.name, ours.count, ours.seconds, ours.megabytes, agree)
    return table
