"""Answers that are too hard to be exact, and get guaranteed intervals."""

import statistics
from collections.abc import Callable
from dataclasses import replace
from random import Random

from bench.answers import UNKNOWN, Answers, distance
from bench.generators import networks
from bench.harness import Bench, Result, experiment
from bench.report import Table
from bench.workload import Workload

SAMPLING_ERROR = 0.002  # Of the reference answers that are sampled.


def brief(bench: Bench) -> list[str]:
    """The flags that keep the smaller profiles from spending the default effort."""
    return bench.pick(["--effort", "0.5"], ["--effort", "2"], [])


def beside_problog(
    bench: Bench,
    table: Table,
    work: str,
    workload: Workload,
    ours: Result,
    quality: Callable[[Answers], float],
) -> None:
    """Offers the overview the quality of our answers, and of what ProbLog has at its limit."""
    peer = bench.problog(workload, anytime=True)
    theirs = peer.seconds and f"no answer in {bench.limit:g} s"
    if peer.answers and min(peer.widths) < 1:
        theirs = quality(peer.answers)
    table.compare(work, "ProbLog", quality(ours.answers or {}), theirs, "")


def _median_width(answers: Answers) -> float:
    return statistics.median([answer.width for answer in answers.values()] or [1.0])


def _mean_width(answers: Answers) -> float:
    return statistics.mean([answer.width for answer in answers.values()] or [1.0])


@experiment("bounds-networks")
def in_networks(bench: Bench) -> Table:
    """Pairs of genes, WebKB, 1,000 Smokers, and one source in a dense network."""
    columns = ["Program", "Time (s)", "Memory (MB)", "Answers", "Exact", "Median width"]
    columns += ["Greatest width", "Greatest error", "Holds the reference"]
    table = Table("One run of each", columns)
    data = bench.data
    source = data.cases("gavin/source") or [data.proteins("source", networks.gene_source())]
    larger = bench.pick([], [data.genes(), *source])
    for workload in data.webkb(), data.smokers(1000), *larger:
        ours = bench.oddslog(workload, *brief(bench), repeats=1)
        answers, reference = ours.answers or {}, workload.reference_answers() or {}
        errors = [distance(answers.get(a, UNKNOWN).probability, reference[a]) for a in reference]
        table.add(
            workload.name,
            ours.seconds,
            ours.megabytes,
            ours.count,
            ours.exact,
            _median_width(answers),
            max(ours.widths, default=None),
            max(errors, default=None),
            bench.fits_reference(workload, ours, SAMPLING_ERROR),
        )
        if workload in source:
            work = "Reachability in a dense network: median width"
            beside_problog(bench, table, work, workload, ours, _median_width)
    return table


def _tails(bench: Bench, graph: Workload) -> tuple[Workload, list[str]]:
    """Queries for the tails of 5,000 of WN18's triples, and flags for it as AMIE saw it."""
    triples = [(head, f"_{relation}", tail) for relation, (head, tail), _ in graph.rows()]
    path = bench.scratch / "triples.tsv"
    path.write_text("".join("\t".join(triple) + "\n" for triple in triples))
    queries = [f"query('{name}'({head},_))." for head, name, _ in Random(0).sample(triples, 5000)]
    rules = graph.programs[0].with_name("rules.amie.tsv")
    flags = ["--triples", str(path), "--no-header", "--rules", str(rules), "--once"]
    return bench.data.program("wn18, 5,000 queries with `--once`", queries), flags


@experiment("bounds-graphs")
def in_graphs(bench: Bench) -> Table:
    """Knowledge graphs with recursive rules, which cannot be grounded whole."""
    columns = ["Program", "Time (s)", "Memory (MB)", "Answers", "Exact", "Mean lower bound"]
    table = Table("With `--memory 4G`", [*columns, "The reference's", "Holds the reference"])

    def add(workload: Workload, *flags: str, repeats: int | None = None) -> Result:
        ours = bench.oddslog(workload, "--memory", "4G", *flags, repeats=repeats)
        # Neither side need list every answer, where grounding does not finish.
        answers, reference = ours.answers or {}, workload.reference_answers() or {}
        found = {atom: answers.get(atom, UNKNOWN) for atom in reference or answers}
        means = [
            statistics.mean(answer.lower for answer in each.values()) if each else None
            for each in (found, reference)
        ]
        holds = bench.fits_reference(workload, replace(ours, answers=found))
        row = [workload.name, ours.seconds, ours.megabytes, ours.count, ours.exact]
        table.add(*row, *means, holds)
        return ours

    batches = bench.data.cases("wn18/triples", "ppi5k/triples")
    for workload in batches or [bench.data.proteins("graph", networks.mined(bench.pick(2, 50)))]:
        ours = add(workload, *brief(bench), repeats=1)
        work = f"Knowledge graph {workload.name.split('/')[0]}: mean width"
        beside_problog(bench, table, work, workload, ours, _mean_width)
    for workload in bench.data.cases("wn18/links"):
        add(workload, *brief(bench), repeats=1)
        tails, flags = _tails(bench, workload)
        add(tails, *flags)
    for workload in bench.data.cases("wn18-triple/*"):
        add(workload)
    return table
