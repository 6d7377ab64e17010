"""The experiments of Tsamoura, Gutiérrez-Basulto and Kimmig (2020), with oddslog's tcp method.

Each is one run. ProbLog's side is what `baseline` has saved so far, and every lower bound is
checked against the default method's interval.
"""

import statistics
from collections.abc import Iterable, Sequence

from bench import baseline
from bench.answers import UNKNOWN, Answers
from bench.experiments.bounds import brief
from bench.harness import Bench, Result, experiment
from bench.report import Cell, Table
from bench.workload import Workload

TCP = ("--method", "tcp", "-k", "sdd")
PLAIN = ("--magic", "plain")
SAME_BOUND = 1e-6  # ProbLog's bound and ours are equal within this.


def _lubm(bench: Bench, scale: int) -> list[Workload]:
    return bench.data.lubm_queries(scale)[: bench.pick(2, 14)]


def _networks(bench: Bench) -> dict[int, list[Workload]]:
    sizes, count = bench.pick(([10], 1), (range(10, 21), 2), (range(10, 21), 10))
    return {people: bench.data.sparse_smokers(people)[:count] for people in sizes}


def _pages(bench: Bench) -> list[Workload]:
    return bench.data.webkb_queries()[: bench.pick(1, 6, 63)]


def _pairs(bench: Bench) -> list[Workload]:
    return bench.data.gene_pairs()[: bench.pick(1, 5, 50)]


@experiment("baseline", on_request=True)
def run_baseline(bench: Bench) -> Table:
    """ProbLog's side of paper-*. It takes hours; a run that is saved is not repeated."""
    networks = [each for seed in zip(*_networks(bench).values(), strict=True) for each in seed]
    groups = {"Smokers": networks, "WebKB": _pages(bench), "Genes": _pairs(bench)}
    # LUBM first, then a tenth of each group in turn, so that any prefix is a fair sample.
    order = _lubm(bench, 1)
    for i in range(10):
        for group in groups.values():
            order += group[i * len(group) // 10 : (i + 1) * len(group) // 10]
    for workload in order:
        baseline.make(bench, workload)
    table = Table("ProbLog's runs", ["Experiment", "Saved", "Of"])
    for name, group in {"LUBM": _lubm(bench, 1), **groups}.items():
        table.add(name, sum(bool(baseline.saved(bench, each)) for each in group), len(group))
    return table


def _timed(bench: Bench, query: Workload, *flags: str, limit: float) -> Result:
    return bench.oddslog(query, *TCP, "--stats", *flags, exact=True, limit=limit, repeats=1)


def _phases(result: Result) -> list[Cell]:
    return [result.phases.get("materialise"), result.phases.get("count"), result.seconds]


def _is_exact(result: Result) -> bool:
    return result.answers is not None and not any(result.widths)


@experiment("paper-lubm")
def lubm(bench: Bench) -> Table:
    """Table 1 on LUBM(1): plain against opt, beside ProbLog."""
    split = [f"{run}: {part}" for run in ("plain", "opt") for part in ("mat.", "count", "total")]
    more = ["opt, written order", "ProbLog", "Its answer", "Agree"]
    limit = baseline.time_limit(bench)
    table = Table(f"LUBM(1) in seconds, with a limit of {limit} s", ["Query", *split, *more])
    for query in _lubm(bench, 1):
        plain, opt, written = (
            _timed(bench, query, *flags, limit=limit)
            for flags in (PLAIN, (), ("--join-order", "written"))
        )
        peer = baseline.saved(bench, query) or Result()
        kind = "exact" if _is_exact(peer) else "bound" if peer.answers else "none"
        theirs = [peer.seconds, kind if peer.seconds else "not run"]
        agree = bench.agree(query.name, opt, plain, written, peer)
        table.add(query.name, *_phases(plain), *_phases(opt), written.seconds, *theirs, agree)
    return table


@experiment("paper-scale")
def scale(bench: Bench) -> Table:
    """Table 1 on LUBM(10) and LUBM(100): plain against opt."""
    scales = bench.pick([1], [10], [10, 100])
    limit = baseline.time_limit(bench)
    # The paper does not try plain on these at all, so it is not worth minutes here.
    plain_limit = bench.pick(2, 15)
    parts = ["plain", "opt: mat.", "count", "total", "MB"]
    columns = [f"LUBM({n}) {part}" if part == "plain" else part for n in scales for part in parts]
    title = f"In seconds, with a limit of {limit} s for opt and {plain_limit} s for plain"
    table = Table(title, ["Query", *columns, "Agree"])
    for queries in zip(*(_lubm(bench, n) for n in scales), strict=True):
        cells: list[Cell] = []
        verdicts = []
        for query in queries:
            plain = _timed(bench, query, *PLAIN, limit=plain_limit)
            opt = _timed(bench, query, limit=limit)
            cells += plain.seconds, *_phases(opt), opt.megabytes
            default = bench.oddslog(query, exact=True, repeats=1) if plain.stopped else plain
            verdicts.append(bench.agree(query.name, opt, default))
        table.add(queries[0].name, *cells, _all(verdicts))
    return table


def _all(verdicts: Sequence[Cell]) -> Cell:
    return "NO" if "NO" in verdicts else "yes" if "yes" in verdicts else None


def _spread(results: Iterable[Result]) -> list[Cell]:
    """The least, mean and greatest time."""
    times = [result.seconds for result in results if isinstance(result.seconds, float)]
    return [min(times), statistics.mean(times), max(times)] if times else [None] * 3


def _lower_bounds(result: Result, truth: Answers) -> list[float]:
    return [(result.answers or {}).get(atom, UNKNOWN).lower for atom in truth]


class _Cases:
    """Programs, with the default method's answers and those of ProbLog's runs that are saved."""

    def __init__(self, bench: Bench, workloads: list[Workload], truths: list[Answers]) -> None:
        self.bench, self.workloads, self.truths = bench, workloads, truths
        self.peers = [baseline.saved(bench, workload) for workload in workloads]

    def gaps(self, results: Sequence[Result | None]) -> list[float]:
        """By answer, how far the lower bound is below the default method's estimate."""
        return [
            max(0.0, answer.probability - lower)
            for result, truth in zip(results, self.truths, strict=True)
            if result
            for lower, answer in zip(_lower_bounds(result, truth), truth.values(), strict=True)
        ]

    def against_problog(self, results: Sequence[Result]) -> list[Cell]:
        """How many lower bounds are above ProbLog's, and how many below."""
        pairs = [
            pair
            for ours, peer, truth in zip(results, self.peers, self.truths, strict=True)
            if peer
            for pair in zip(_lower_bounds(ours, truth), _lower_bounds(peer, truth), strict=True)
        ]
        above = sum(ours > theirs + SAME_BOUND for ours, theirs in pairs)
        below = sum(ours < theirs - SAME_BOUND for ours, theirs in pairs)
        return [above, below] if pairs else [None, None]

    def sound(self, results: Sequence[Result | None]) -> Cell:
        verdicts = []
        for workload, result, truth in zip(self.workloads, results, self.truths, strict=True):
            if result and result.answers:
                given = Result(answers=dict.fromkeys(truth, UNKNOWN) | dict(result.answers))
                verdicts.append(self.bench.agree(workload.name, Result(answers=truth), given))
        return _all(verdicts)


def _tcp(bench: Bench, workload: Workload, *flags: object) -> Result:
    return bench.oddslog(workload, *TCP, *map(str, flags), repeats=1)


@experiment("paper-smokers")
def smokers(bench: Bench) -> Table:
    """Table 2: ten power-law networks of each size from 10 to 20, beside ProbLog."""
    seconds = 2
    columns = ["People", "ProbLog: exact", "min", "avg", "max", "Depth 3: min", "avg", "max"]
    columns += ["Greatest gap", "Above ProbLog", "Below", f"Fixpoint in {seconds} s"]
    table = Table("Smokers, in seconds", [*columns, "Default method: max", "Sound"])
    for people, networks in _networks(bench).items():
        default = [bench.oddslog(network, exact=True, repeats=1) for network in networks]
        cases = _Cases(bench, networks, [result.answers or {} for result in default])
        peers = [peer for peer in cases.peers if peer]
        solved = [peer for peer in peers if _is_exact(peer)]
        bounded = [_tcp(bench, network, "--depth", 3) for network in networks]
        whole = [_tcp(bench, network, "--timeout", seconds) for network in networks]
        table.add(
            people,
            f"{len(solved)} of {len(peers)}",
            *_spread(solved),
            *_spread(bounded),
            max(cases.gaps(bounded), default=None),
            *cases.against_problog(bounded),
            f"{sum(map(_is_exact, whole))} of {len(networks)}",
            _spread(default)[-1],
            _all([cases.sound(results) for results in (bounded, whole, cases.peers)]),
        )
    return table


def _by_depth(bench: Bench, name: str, queries: list[Workload], depths: Sequence[int]) -> Table:
    """Each workload is named by its one ground query."""
    seconds = 1
    columns = ["Method", "Runs", "Ended in time", "Exact", "Above 0", "Mean (s)", "Max (s)"]
    columns += ["Mean gap", "Greatest gap", "Above ProbLog", "Below", "Sound"]
    table = Table(f"{name}, a run for each query, with `--timeout {seconds}`", columns)
    asked = [f"query({query.name})." for query in queries[1:]]
    together = bench.data.program(name, asked, *queries[0].programs, facts=queries[0].facts)
    truth = bench.oddslog(together, *brief(bench), repeats=1).answers or {}
    cases = _Cases(bench, queries, [{q.name: truth.get(q.name, UNKNOWN)} for q in queries])

    def add(method: str, results: Sequence[Result | None], against: list[Cell]) -> None:
        runs, gaps = [result for result in results if result], cases.gaps(results)
        table.add(
            method,
            len(runs),
            sum(run.answers is not None and not run.stopped for run in runs),
            sum(map(_is_exact, runs)),
            sum(answer.lower > 0 for run in runs for answer in (run.answers or {}).values()),
            *_spread(runs)[1:],
            statistics.mean(gaps) if gaps else None,
            max(gaps, default=None),
            *against,
            cases.sound(results),
        )

    add(f"ProbLog, {baseline.time_limit(bench)} s", cases.peers, [None, None])
    results = [Result()] * len(queries)
    for depth in depths:
        # A query that met the limit at one depth keeps that run for the greater ones.
        results = [
            last if last.stopped else _tcp(bench, query, "--depth", depth, "--timeout", seconds)
            for query, last in zip(queries, results, strict=True)
        ]
        add(f"Depth {depth}", results, cases.against_problog(results))
    return table


@experiment("paper-webkb")
def webkb(bench: Bench) -> Table:
    """Lower bounds on 63 topics of pages, query by query and by depth, beside ProbLog."""
    return _by_depth(bench, "WebKB", _pages(bench), bench.pick([1], [1, 2, 3, 4]))


@experiment("paper-genes")
def genes(bench: Bench) -> Table:
    """Lower bounds on the connection of 50 pairs of genes, by depth, beside ProbLog."""
    return _by_depth(bench, "Genes", _pairs(bench), bench.pick([1], [1, 3, 5, 6, 7]))
