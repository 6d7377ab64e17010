"""Many facts and easy answers."""

import re

from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio


@experiment("lubm-problog")
def beside_problog(bench: Bench) -> Table:
    """Each LUBM(1) query by the default method, by tcp and by ProbLog."""
    times = ["oddslog (s)", "tcp (s)", "ProbLog (s)"]
    columns = ["Query", "Answers", *times, "ProbLog / oddslog", "ProbLog / tcp"]
    memory = ["oddslog (MB)", "ProbLog (MB)"]
    checks = ["tcp agrees", "ProbLog agrees"]
    table = Table("LUBM(1) beside ProbLog", [*columns, *memory, *checks], plotted=times)
    for query in bench.data.lubm_queries(1)[: bench.pick(2, 14)]:
        ours = bench.oddslog(query, exact=True)
        tcp = bench.oddslog(query, "--method", "tcp", "-k", "sdd", exact=True)
        peer = bench.problog(query)
        table.add(
            query.name,
            ours.count,
            *(result.seconds for result in (ours, tcp, peer)),
            ratio(peer.seconds, ours.seconds),
            ratio(peer.seconds, tcp.seconds),
            ours.megabytes,
            peer.megabytes,
            bench.agree(query.name, ours, tcp),
            bench.agree(query.name, ours, peer),
        )
    return table


@experiment("lubm-gringo")
def beside_gringo(bench: Bench) -> Table:
    """All 14 queries on LUBM(100), against gringo deriving the bare answers."""
    workload = bench.data.lubm(bench.pick(1, 100))
    ours, peer = bench.oddslog(workload, exact=True), bench.gringo(workload)
    columns = ["Tool", "Answers", "Time (s)", "Memory (MB)", "Time / oddslog's", "Same atoms"]
    table = Table(f"All 14 queries on {workload.name} beside gringo", columns)
    table.add("oddslog, with probabilities", ours.count, ours.seconds, ours.megabytes, None, None)
    table.add(
        "gringo, with numbered constants",
        peer.count,
        peer.seconds,
        peer.megabytes,
        ratio(peer.seconds, ours.seconds),
        bench.same_atoms(workload.name, ours, peer),
    )
    return table


@experiment("lubm-nemo")
def beside_nemo(bench: Bench) -> Table:
    """All 14 queries on LUBM(100), against Nemo's bare answers and against `wc -w`."""
    workload = bench.data.lubm(bench.pick(1, 100))
    ours, peer = bench.oddslog(workload, exact=True), bench.nemo(workload)
    words = bench.run(["wc", "-w", *workload.tables()])
    columns = ["Tool", "Answers", "Time (s)", "Memory (MB)", "oddslog's time / it", "Same atoms"]
    table = Table(f"All 14 queries on {workload.name} beside Nemo", columns)
    table.add("oddslog, with probabilities", ours.count, ours.seconds, ours.megabytes, None, None)
    same = bench.same_atoms(workload.name, ours, peer)
    table.add(
        "Nemo", peer.count, peer.seconds, peer.megabytes, ratio(ours.seconds, peer.seconds), same
    )
    table.add("wc -w", None, words.seconds, None, ratio(ours.seconds, words.seconds), None)
    return table


@experiment("lubm-scaling")
def scaling(bench: Bench) -> Table:
    """LUBM(100) against LUBM(10), and one thread against two."""
    small, large = (bench.data.lubm(scale) for scale in bench.pick((1, 2), (10, 100)))
    tenth = bench.oddslog(small, "-j", "2", exact=True)
    one, two = (bench.oddslog(large, "-j", threads, exact=True) for threads in "12")
    table = Table("Scaling of all 14 queries", ["Run", "Time (s)", "Memory (MB)", "Agree"])

    def add_ratio(name: str, above: Result, below: Result) -> None:
        times, sizes = (above.seconds, below.seconds), (above.megabytes, below.megabytes)
        table.add(name, ratio(*times), ratio(*sizes), None)

    table.add(f"{small.name}, two threads", tenth.seconds, tenth.megabytes, None)
    table.add(f"{large.name}, two threads", two.seconds, two.megabytes, None)
    agree = bench.agree("one thread and two", one, two)
    table.add(f"{large.name}, one thread", one.seconds, one.megabytes, agree)
    add_ratio(f"Ratio of {large.name} to {small.name}", two, tenth)
    add_ratio("Ratio of one thread to two", one, two)
    return table


@experiment("lubm-lookup")
def lookup(bench: Bench) -> Table:
    """The selective query q01 on LUBM(100), against `wc -w` on the two tables that it reads."""
    scale = bench.pick(1, 100)
    query = bench.data.lubm_queries(scale)[0]
    predicates = re.findall(r"(\w+)\(", query.programs[-1].read_text())
    tables = [path for path in query.tables() if path.stem in predicates]
    ours, words = bench.oddslog(query, exact=True), bench.run(["wc", "-w", *tables])
    columns = ["Tables (MB)", "oddslog (s)", "wc -w (s)", "wc / oddslog", "oddslog (MB)"]
    table = Table(f"q01 on LUBM({scale}) beside counting words", columns)
    table.add(
        sum(path.stat().st_size for path in tables) / 2**20,
        ours.seconds,
        words.seconds,
        ratio(words.seconds, ours.seconds),
        ours.megabytes,
    )
    return table
