"""Many facts and easy answers."""

from bench.harness import Bench, Result, experiment
from bench.report import Cell, Table, ratio


@experiment("lubm-peers")
def beside_datalog(bench: Bench) -> Table:
    """All 14 queries on LUBM(100), beside the bare answers of gringo and Nemo, and `wc -w`."""
    small, large = map(bench.data.lubm, bench.pick((1, 1), (1, 10), (10, 100)))
    columns = ["Run", "Answers", "Time (s)", "Memory (MB)", "Time / the first", "Agree"]
    table = Table(f"All 14 queries on {large.name}", columns)
    ours = bench.oddslog(large, exact=True)

    def add(name: str, result: Result, agree: Cell = None) -> None:
        share = ratio(result.seconds, ours.seconds)
        table.add(name, result.count, result.seconds, result.megabytes, share, agree)

    add("oddslog", ours)
    alone = bench.oddslog(large, "-j", "1", exact=True)
    add("oddslog, one thread", alone, bench.agree("one thread", ours, alone))
    add(f"oddslog, on {small.name}", bench.oddslog(small, exact=True))
    for name, derive in ("gringo", bench.gringo), ("Nemo", bench.nemo):
        peer = derive(large)
        add(f"{name}, without probabilities", peer, bench.same_atoms(name, ours, peer))
        table.compare(f"{large.name}, 14 queries: time", name, ours.seconds, peer.seconds)
        table.compare(f"{large.name}: memory", name, ours.megabytes, peer.megabytes, "MB")
    words = bench.run(["wc", "-w", *large.tables()])
    add("`wc -w` on the tables", Result(words.seconds))
    table.compare(f"{large.name}, beside counting its words", "wc -w", ours.seconds, words.seconds)
    return table


@experiment("lubm-problog")
def beside_problog(bench: Bench) -> Table:
    """The four queries on LUBM(1) that ProbLog answers exactly in the paper."""
    times = ["oddslog (s)", "ProbLog (s)", "ProbLog / oddslog"]
    columns = ["Query", "Answers", *times, "oddslog (MB)", "ProbLog (MB)", "Agree"]
    table = Table("Single queries on LUBM(1)", columns)
    queries = bench.data.lubm_queries(1)
    for query in (queries[number - 1] for number in bench.pick([1], [1, 3, 11, 14])):
        ours, peer = bench.oddslog(query, exact=True), bench.problog(query, limit=3 * bench.limit)
        seconds = [ours.seconds, peer.seconds, ratio(peer.seconds, ours.seconds)]
        agree = bench.agree(query.name, ours, peer)
        table.add(query.name, ours.count, *seconds, ours.megabytes, peer.megabytes, agree)
        table.compare("LUBM(1), one query", "ProbLog", ours.seconds, peer.seconds)
    return table
