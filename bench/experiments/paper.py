"""The experiments of Tsamoura, Gutiérrez-Basulto and Kimmig (2020), with oddslog's tcp method.

Lower bounds are checked against the intervals of the default method.
"""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from bench.answers import Answer
from bench.harness import Bench, Result, experiment
from bench.report import Cell, Over, Table
from bench.workload import Workload

TCP = ("--method", "tcp", "-k", "sdd")


@experiment("paper-lubm")
def lubm(bench: Bench) -> Table:
    """Table 1: plain against opt, materialisation and counting, beside ProbLog."""
    split = [f"{run} {part}" for run in ("plain", "opt") for part in ("mat.", "count", "total")]
    scales = bench.pick([], [10], [10, 100])
    more = ["opt, written order", "ProbLog fsdd", *(f"opt, LUBM({scale})" for scale in scales)]
    table = Table("LUBM(1), in seconds", ["Query", *split, *more, "Agree"])
    larger = [bench.data.lubm_queries(scale) for scale in scales]
    for i, query in enumerate(bench.data.lubm_queries(1)[: bench.pick(2, 14)]):
        plain, opt, written = (
            bench.oddslog(query, *TCP, "--stats", *flags, exact=True, limit=bench.limit)
            for flags in (["--magic", "plain"], [], ["--join-order", "written"])
        )
        peer = bench.problog(query, "-k", "fsdd")
        cells: list[Cell] = []
        for result in plain, opt:
            cells += result.phases.get("materialise"), result.phases.get("count"), result.seconds
        table.add(
            query.name,
            *cells,
            written.seconds,
            peer.seconds,
            *(bench.oddslog(queries[i], *TCP, exact=True).seconds for queries in larger),
            bench.agree(query.name, opt, plain, written, peer),
        )
    return table


@dataclass
class Bounds:
    """One method's lower bounds on some programs, beside what the default method knows."""

    times: list[float]  # Of the runs that ended within the limit.
    exact: int  # Runs.
    positive: int  # Answers.
    gaps: list[float]  # By answer: how far the bound is below the default method's estimate.
    sound: Cell

    @property
    def mean_time(self) -> Cell:
        return statistics.mean(self.times) if self.times else None

    @property
    def mean_gap(self) -> Cell:
        return statistics.mean(self.gaps) if self.gaps else None


def _compare(bench: Bench, name: str, results: list[Result], truths: list[Result]) -> Bounds:
    bounds = Bounds([], 0, 0, [], None)
    for result, truth in zip(results, truths, strict=True):
        if not isinstance(result.seconds, float) or isinstance(result.seconds, Over):
            continue
        given, known = result.answers or {}, truth.answers or {}
        found = {atom: given.get(atom, Answer(0, 0, 1)) for atom in known}
        bounds.times.append(result.seconds)
        bounds.exact += all(answer.width == 0 for answer in found.values())
        bounds.positive += sum(answer.lower > 0 for answer in found.values())
        bounds.gaps += [max(0, known[atom].probability - found[atom].lower) for atom in known]
        verdict = bench.agree(name, truth, Result(answers={**given, **found}))
        bounds.sound = "NO" if bounds.sound == "NO" else verdict
    return bounds


def _at_depth(bench: Bench, workloads: list[Workload], depth: int) -> list[Result]:
    flags = (*TCP, "--depth", str(depth))
    return [bench.oddslog(workload, *flags, limit=bench.limit) for workload in workloads]


@experiment("paper-smokers")
def smokers(bench: Bench) -> Table:
    """Table 2: power-law networks of 10 to 20 people, by depth, beside ProbLog."""
    count, depths = bench.pick(1, 3, 10), (1, 2, 3, 4)
    columns = ["People", "ProbLog exact", "ProbLog (s)", "ProbLog gap"]
    columns += [f"Depth {depth} {what}" for depth in depths for what in ("(s)", "gap")]
    table = Table(f"Smokers: means over {count} networks", [*columns, "Sound"])
    for people in bench.pick(range(10, 11), range(10, 21, 2), range(10, 21)):
        networks = [bench.data.sparse_smokers(people, seed + 1) for seed in range(count)]
        truths = [bench.oddslog(network) for network in networks]
        runs = [[bench.problog_bounds(network) for network in networks]]
        runs += [_at_depth(bench, networks, depth) for depth in depths]
        methods = [_compare(bench, f"{people} people", results, truths) for results in runs]
        table.add(
            people,
            methods[0].exact if methods[0].times else None,
            *(cell for bounds in methods for cell in (bounds.mean_time, bounds.mean_gap)),
            "NO" if any(bounds.sound == "NO" for bounds in methods) else methods[1].sound,
        )
    return table


def _by_depth(bench: Bench, title: str, workloads: list[Workload], depths: Sequence[int]) -> Table:
    columns = ["Method", "Runs that ended", "Mean time (s)", "Bounds above 0", "Mean gap"]
    table = Table(title, [*columns, "Greatest gap", "Sound"])
    effort = str(bench.pick(0.5, 10 / len(workloads)))
    truths = [bench.oddslog(workload, "--effort", effort) for workload in workloads]

    def add(name: str, results: list[Result]) -> None:
        bounds = _compare(bench, f"{title}, {name}", results, truths)
        ended, greatest = f"{len(bounds.times)} of {len(workloads)}", max(bounds.gaps, default=None)
        row = [bounds.mean_time, bounds.positive, bounds.mean_gap, greatest, bounds.sound]
        table.add(name, ended, *row)

    if bench.problog_binary:
        add("ProbLog fsdd", [bench.problog_bounds(workload) for workload in workloads])
    anytime = (*TCP, "--timeout", str(bench.limit))
    add("tcp until the limit", [bench.oddslog(workload, *anytime) for workload in workloads])
    # A program that is too hard at one depth is not tried at the next.
    results = [Result(0.0)] * len(workloads)
    for depth in depths:
        results = [
            last if isinstance(last.seconds, Over) else _at_depth(bench, [workload], depth)[0]
            for workload, last in zip(workloads, results, strict=True)
        ]
        add(f"depth {depth}", results)
    return table


@experiment("paper-webkb")
def webkb(bench: Bench) -> Table:
    """Bounds on all the topics of all pages, by depth, beside ProbLog."""
    return _by_depth(bench, "WebKB", [bench.data.webkb()], bench.pick([0], range(3)))


@experiment("paper-genes")
def genes(bench: Bench) -> Table:
    """Bounds on the connection of pairs of genes, by depth, beside ProbLog."""
    pairs = [bench.data.genes([pair]) for pair in bench.data.gene_pairs()[: bench.pick(1, 5, 50)]]
    return _by_depth(bench, "Genes, a run for each pair", pairs, bench.pick([1], range(1, 6)))
