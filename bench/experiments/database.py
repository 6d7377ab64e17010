"""The stored database, and shares of the answers."""

import importlib
import os
import shutil
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from typing import Any

from bench.experiments.library import local_cluster
from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio
from bench.workload import Workload


def _stored(bench: Bench, workload: Workload, *flags: str) -> tuple[Path, Result]:
    """Builds a database of the workload's tables, once."""
    path = bench.scratch / "facts.odb"
    path.unlink(missing_ok=True)
    command = [bench.binary, "db", "add", path, *workload.arguments(), *flags]
    return path, bench.run(command, repeats=1)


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


def _status_megabytes(pid: int, field: str) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) / 1024


def _on_workers(bench: Bench, model: Any, count: int) -> tuple[Any, float, float, float]:
    """The answers, their time, and the most that a worker holds without and with mapped pages."""
    times, own = [], 0.0
    with local_cluster(count) as client, ThreadPoolExecutor(1) as caller:
        pids = client.run(os.getpid).values()
        for _ in range(bench.repeats):
            answers, start = None, time.perf_counter()
            asked = caller.submit(model.query, client=client)
            while not wait([asked], timeout=0.01).done:  # The system keeps no peak of this.
                own = max(own, *(_status_megabytes(pid, "RssAnon") for pid in pids))
            times.append(time.perf_counter() - start)
            answers = asked.result()
        resident = max(_status_megabytes(pid, "VmHWM") for pid in pids)
    return answers, statistics.median(times), own, resident


@experiment("lubm-workers")
def on_workers(bench: Bench) -> Table:
    """All 14 queries on a database of LUBM(100), on one Dask worker and on two."""
    workload = bench.data.lubm(bench.pick(1, 10, 100))
    model = importlib.import_module("oddslog").Model.from_files(
        *workload.programs, facts=_stored(bench, workload)[0], quiet=True
    )
    memory = ["A worker's memory (MB)", "With mapped pages (MB)"]
    table = Table(
        f"{workload.name} from a database, on Dask workers of one thread",
        ["Workers", "Wall time (s)", "Speed-up", *memory, "Agree"],
    )
    whole = model.query().to_dict()
    alone = None
    for count in 1, 2:
        answers, seconds, own, resident = _on_workers(bench, model, count)
        alone = alone or seconds
        is_whole = len(answers) == len(whole) and answers.to_dict() == whole
        agree = bench.verdict(f"{count} workers", None if is_whole else "they are not the whole")
        table.add(count, seconds, ratio(alone, seconds), own, resident, agree)
    return table


def _write_copies(workload: Workload, copies: int, folder: Path) -> None:
    """The tables that many times over. All copies but the first rename their universities."""
    folder.mkdir()
    for table in workload.tables():
        rows = table.read_bytes()
        with (folder / table.name).open("wb") as out:
            out.write(rows)
            for copy in range(1, copies):
                out.write(rows.replace(b"university", b"universit%c" % (ord("a") + copy)))


def _count_answers(bench: Bench, workload: Workload, *flags: str) -> tuple[Result, Counter[bytes]]:
    """An exact run, and how many answers each predicate has. They are too many to keep."""
    command = [bench.binary, *workload.arguments(), "--method", "exact", "--memory", "8G", *flags]
    result = bench.run(command)
    bench.verdict(workload.name, None if isinstance(result.seconds, float) else "a run failed")
    with (bench.scratch / "output").open("rb") as lines:
        return result, Counter(line.partition(b"(")[0].lstrip() for line in lines)


@experiment("large-database", on_request=True)
def beyond_memory(bench: Bench) -> Table:
    """Ten copies of LUBM(100) in one database, within 8 GB. Needs 17 GB of disk."""
    copies, scale = 10, bench.pick(1, 10, 100)
    small, first = bench.data.lubm(scale), bench.data.lubm_queries(scale)[0]
    columns = ["Run", "Answers", "Time (s)", "Memory (MB)", f"Time / {small.name}'s", "Agree"]
    table = Table(f"{copies} copies of {small.name} in a database, with --memory 8G", columns)
    unit, expected = _count_answers(bench, replace(small, facts=_stored(bench, small)[0]))
    table.add(f"All 14 on {small.name}", expected.total(), unit.seconds, unit.megabytes, None, None)

    _write_copies(small, copies, folder := bench.scratch / "copies")
    path, built = _stored(bench, replace(small, facts=folder), "--memory", "8G")
    shutil.rmtree(folder)
    label = f"Building its {path.stat().st_size >> 20:,} MB"
    table.add(label, None, built.seconds, built.megabytes, None, None)
    selective, found = _count_answers(bench, replace(first, facts=path))
    table.add("q01", found.total(), selective.seconds, selective.megabytes, None, None)

    large = replace(small, facts=path)
    shares = [_count_answers(bench, large, "--share", f"{i}/2") for i in (1, 2)]
    found = sum((counts for _, counts in shares), Counter())
    # A query that names a university finds the first copy, and any other finds all.
    odd = [name for name, count in expected.items() if found[name] not in (count, copies * count)]
    agree = bench.verdict("the copies", f"{odd[0].decode()} has other answers" if odd else None)
    seconds = sum(run.seconds for run, _ in shares if isinstance(run.seconds, float))
    megabytes = max(run.megabytes for run, _ in shares if isinstance(run.megabytes, float))
    label = "All 14, two shares in turn"
    table.add(label, found.total(), seconds, megabytes, ratio(seconds, unit.seconds), agree)
    return table
