"""Programs unlike the benchmarks."""

from collections.abc import Callable, Iterator

from bench.answers import exactly
from bench.generators import shapes
from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio

Generator = Callable[[int], Iterator[str]]


@experiment("shapes-linear")
def linear(bench: Bench) -> Table:
    """Long chains, wide choices and long evidence, at one size and at ten times that."""
    columns = ["Program", "Size", "Time (s)", "At ten times (s)", "Ratio", "Memory ratio", "Right"]
    table = Table("Long chains and wide choices, at two sizes", columns)
    programs: list[tuple[str, Generator, int, Callable[[int], float]]] = [
        ("chain", shapes.chain, 100_000, lambda n: (1 - 1 / n) ** n),
        ("causes of one atom", shapes.causes, 200_000, lambda n: 1 - (1 - 1 / n) ** n),
        ("Markov chain with evidence", shapes.markov, 10_000, shapes.markov_answer),
    ]
    for name, generate, usual, answer in programs:
        size = bench.pick(100, usual)
        results, verdicts = [], []
        for n in size, 10 * size:
            result = bench.oddslog(bench.data.program(f"{name} {n}", generate(n)), exact=True)
            expected = dict.fromkeys(result.answers or ["no answer"], exactly(answer(n)))
            verdicts.append(bench.agree(f"{name} {n}", result, Result(answers=expected)))
            results.append(result)
        small, large = results
        table.add(
            name,
            size,
            small.seconds,
            large.seconds,
            ratio(large.seconds, small.seconds),
            ratio(large.megabytes, small.megabytes),
            verdicts[1] if verdicts[0] == "yes" else verdicts[0],
        )
    return table


@experiment("shapes-unlike")
def unlike(bench: Bench) -> Table:
    """Closures, points-to, many queries, many rules, a long body and a Bayesian network."""
    columns = ["Program", "Size", "Answers", "Exact", "Greatest width", "Time (s)", "Memory (MB)"]
    beside = ["Peer", "Peer (s)", "Peer / oddslog", "Agree"]
    table = Table("Other kinds of program", columns + beside)

    def add(name: str, size: int, clauses: Iterator[str], *, certain: bool = False) -> None:
        workload = bench.data.program(name, clauses)
        ours = bench.oddslog(workload, exact=certain)
        peer = bench.gringo(workload) if certain else bench.problog(workload, limit=bench.limit / 2)
        tool = "gringo" if certain else "ProbLog"
        if ours.exact == ours.count:
            work = f"Other {'plain Datalog' if certain else 'programs with exact answers'}"
            table.compare(work, tool, ours.seconds, peer.seconds)
        table.add(
            name,
            size,
            ours.count,
            ours.exact,
            max(ours.widths, default=None),
            ours.seconds,
            ours.megabytes,
            tool,
            peer.seconds,
            ratio(peer.seconds, ours.seconds),
            (bench.same_atoms if certain else bench.agree)(name, ours, peer),
        )

    for name, recursive, certain_size, uncertain_size in (
        ("non-linear closure", shapes.closure, 500, 50),
        ("same generation", shapes.same_generation, 3000, 200),
        ("points-to", shapes.points_to, 100_000, 100),
    ):
        size = bench.pick(10, certain_size)
        add(f"certain {name}", size, recursive(size, False), certain=True)
        size = bench.pick(10, uncertain_size)
        add(name, size, recursive(size, True))
    others: list[tuple[str, Generator, int]] = [
        ("ground queries", shapes.ground_queries, 10_000),
        ("rules", shapes.many_rules, 10_000),
        ("twelve body atoms", shapes.long_body, 10_000),
        ("Bayesian network", shapes.bayesian_network, 50),
    ]
    for name, generate, usual in others:
        size = bench.pick(3 if generate is shapes.long_body else 10, usual)
        add(name, size, generate(size))
    return table
