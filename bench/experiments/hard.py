"""Few facts and hard answers."""

import statistics

from bench.answers import disagreement, read_text
from bench.harness import Bench, experiment
from bench.report import Cell, Table, ratio

SAMPLING_ERROR = 0.002  # Of the reference answers that come with real data.


@experiment("hard-smokers")
def smokers(bench: Bench) -> Table:
    """Ten Smokers networks of 20 people, beside ProbLog."""
    times = ["oddslog (s)", "ProbLog (s)"]
    columns = ["Network", *times, "ProbLog / oddslog", "oddslog (MB)", "ProbLog (MB)", "Agree"]
    table = Table("Smokers with 20 people beside ProbLog", columns, plotted=times)
    for network in bench.data.smokers_of_20()[: bench.pick(1, 10)]:
        ours, peer = bench.oddslog(network, exact=True), bench.problog(network)
        table.add(
            network.name,
            ours.seconds,
            peer.seconds,
            ratio(peer.seconds, ours.seconds),
            ours.megabytes,
            peer.megabytes,
            bench.agree(network.name, ours, peer),
        )
    return table


@experiment("hard-exact")
def exact(bench: Bench) -> Table:
    """Smokers with 30 to 60 people and grids up to 16 x 16, with --method exact."""
    columns = ["Program", "oddslog (s)", "oddslog (MB)", "ProbLog (s)", "Agree"]
    table = Table("Large exact problems", columns)
    networks = [bench.data.smokers(people) for people in bench.pick([8], [30, 40, 50, 60])]
    grids = [bench.data.grid(side) for side in bench.pick([3], [6, 8, 12, 16])]
    for workload in networks + grids:
        ours = bench.oddslog(workload, "--method", "exact", exact=True, limit=120)
        row: list[Cell] = [workload.name, ours.seconds, ours.megabytes]
        if workload in grids[:2]:
            peer = bench.problog(workload)
            table.add(*row, peer.seconds, bench.agree(workload.name, ours, peer))
        else:
            table.add(*row, None, None)
    return table


@experiment("hard-intervals")
def intervals(bench: Bench) -> Table:
    """Widths of the guaranteed intervals on the gene network, WebKB and 1,000 Smokers."""
    columns = ["Program", "Flags", "Time (s)", "Memory (MB)", "Answers", "Exact"]
    widths = ["Median width", "Greatest width", "Greatest error", "Holds the reference"]
    table = Table("Guaranteed intervals", columns + widths)
    data = bench.data
    brief = bench.pick(["--effort", "0.5"], [])
    for workload, flags, name in (
        (
            data.genes(data.gene_pairs()[: bench.pick(2, 50)]),
            brief or ["--effort", "50"],
            "genes/pairs",
        ),
        (data.webkb(), brief, "webkb/model"),
        (data.smokers(1000), brief, "smokers/powerlaw-1000"),
    ):
        result = bench.oddslog(workload, *flags)
        answers = result.answers or {}
        spans = [answer.width for answer in answers.values()] or [1.0]
        error = holds = None
        if bench.profile != "tiny" and (path := data.reference(name)):
            reference = read_text(path)
            shared = reference.keys() & answers.keys()
            gaps = [abs(answers[a].probability - reference[a].probability) for a in shared]
            error = max(gaps, default=None)
            holds = bench.verdict(name, disagreement(answers, reference, SAMPLING_ERROR))
        row = [workload.name, " ".join(flags) or None, result.seconds, result.megabytes]
        table.add(
            *row, result.count, spans.count(0), statistics.median(spans), max(spans), error, holds
        )
    return table
