"""The stored database, and shares of the answers."""

from dataclasses import replace
from pathlib import Path

from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio
from bench.workload import Workload


def _stored(bench: Bench, workload: Workload) -> tuple[Path, Result]:
    """Builds a database of the workload's tables, once."""
    path = bench.scratch / "facts.odb"
    path.unlink(missing_ok=True)
    return path, bench.run([bench.binary, "db", "add", path, *workload.arguments()], repeats=1)


@experiment("lubm-database")
def from_a_database(bench: Bench) -> Table:
    """All 14 queries, and q01, on LUBM(100): from text and from a database."""
    scale = bench.pick(1, 10, 100)
    every, first = bench.data.lubm(scale), bench.data.lubm_queries(scale)[0]
    columns = ["Run", "Time (s)", "Memory (MB)", "Time / that from text", "Agree"]
    table = Table(f"{every.name} from a database", columns)
    path, built = _stored(bench, every)
    for name, workload in ("All 14", every), ("q01", first):
        text = bench.oddslog(workload, exact=True)
        stored = bench.oddslog(replace(workload, facts=path), exact=True)
        table.add(f"{name} from text", text.seconds, text.megabytes, None, None)
        gain, agree = ratio(stored.seconds, text.seconds), bench.agree(name, text, stored)
        table.add(f"{name} from the database", stored.seconds, stored.megabytes, gain, agree)
        work = f"{name} on {every.name} from a database"
        table.compare(work, "oddslog from text", stored.seconds, text.seconds)
        if workload is every:
            label = f"Building its {path.stat().st_size >> 20} MB"
            table.add(
                label, built.seconds, built.megabytes, ratio(built.seconds, text.seconds), None
            )
    return table


@experiment("lubm-shares")
def in_shares(bench: Bench) -> Table:
    """All 14 queries on a database of LUBM(100), whole and in shares, with one thread."""
    workload = bench.data.lubm(bench.pick(1, 10, 100))
    workload = replace(workload, facts=_stored(bench, workload)[0])
    columns = ["Share", "Answers", "Time (s)", "Memory (MB)", "Time / the whole's", "Agree"]
    table = Table(f"{workload.name} in shares", columns)
    whole = bench.oddslog(workload, "-j", "1", exact=True)
    table.add("Whole", whole.count, whole.seconds, whole.megabytes, None, None)
    for count in 2, 4:
        names = [f"{i}/{count}" for i in range(1, count + 1)]
        shares = [bench.oddslog(workload, "-j", "1", "--share", i, exact=True) for i in names]
        listed = [answer for share in shares for answer in (share.answers or {}).items()]
        is_whole = len(listed) == whole.count and dict(listed) == whole.answers
        agree = bench.verdict(f"{count} shares", None if is_whole else "they are not the whole")
        for name, share in zip(names, shares, strict=True):
            part = ratio(share.seconds, whole.seconds)
            table.add(name, share.count, share.seconds, share.megabytes, part, agree)
    return table
