"""The paper's baseline: ProbLog's forward compilation, stopped after two minutes.

Its runs take hours in all, so each is kept in a file. Several processes may fill a folder at once.
"""

import fcntl
import hashlib
import json
import sys
from dataclasses import asdict
from pathlib import Path

from bench.answers import parse_text
from bench.harness import FORWARD, Bench, Result, result_of
from bench.measure import Run, measure
from bench.workload import Workload

VERSION = 1


def time_limit(bench: Bench) -> float:
    return bench.pick(2, 120)


def _files(bench: Bench, workload: Workload) -> tuple[Path, Path]:
    """ProbLog's input, and the run's file, which is named by all that decides the outcome."""
    program = bench.scratch / "problog.pl"
    workload.write_for_problog(program)
    settings = f"{VERSION} {' '.join(FORWARD)} {time_limit(bench):g}\n".encode()
    key = hashlib.sha256(settings + program.read_bytes()).hexdigest()[:24]
    return program, bench.peer_runs / f"{key}.json"


def saved(bench: Bench, workload: Workload) -> Result | None:
    """Timed by the clock that it was made with."""
    _, path = _files(bench, workload)
    if not path.exists():
        return None
    kept = json.loads(path.read_bytes())
    result = result_of(Run(**kept["run"]), time_limit(bench))
    if kept["run"]["status"] == 0:
        result.answers = parse_text(kept["output"].splitlines())
    return result


def make(bench: Bench, workload: Workload) -> None:
    """Does nothing if the run is there, or another process is making it."""
    program, path = _files(bench, workload)
    if bench.problog_binary is None or path.exists():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, output = path.with_suffix(".partial"), bench.scratch / "output"
    with partial.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        if path.exists():
            return
        print(f"  problog {workload.name}", file=sys.stderr)
        command: list[str | Path] = [bench.problog_binary, program, *FORWARD]
        run = measure(command, output, bench.clock, time_limit(bench), time_limit(bench) / 2)
        file.truncate(0)
        kept = {"version": VERSION, "name": workload.name, "run": asdict(run)}
        json.dump({**kept, "output": output.read_text()}, file)
        file.flush()
        partial.rename(path)
