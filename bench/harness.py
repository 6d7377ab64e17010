"""What an experiment is given: the tools, the data, and a record of disagreements."""

import csv
import hashlib
import importlib.util
import pickle
import re
import statistics
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from bench.answers import Answer, Answers, disagreement, read_json, read_text
from bench.data import Data
from bench.measure import Run, measure
from bench.report import Cell, Over, Table
from bench.workload import Workload

T = TypeVar("T")

PROFILES = ("tiny", "quick", "full")
LIMIT_REACHED = 3  # oddslog's exit status when it prints what it has.


@dataclass
class Result:
    """The median of some runs. What a tool did not give, or a missing tool, is None."""

    seconds: Cell = None  # A number, an Over, or the word "failed".
    megabytes: Cell = None
    answers: Answers | None = None
    phases: dict[str, float] = field(default_factory=dict)  # Seconds, from --stats.

    @property
    def count(self) -> Cell:
        return None if self.answers is None else len(self.answers)


@dataclass
class Bench:
    binary: Path
    problog_binary: str | None
    gringo_binary: str | None
    data: Data
    scratch: Path
    profile: str
    repeats: int
    peer_repeats: int
    limit: float  # Seconds for a run of ProbLog, or of a method that may not finish.
    cpu_clock: bool
    peer_cache: Path | None
    faults: list[str] = field(default_factory=list)

    def pick(self, tiny: T, quick: T, full: T | None = None) -> T:
        """The value for the chosen profile."""
        return (tiny, quick, quick if full is None else full)[PROFILES.index(self.profile)]

    def run(
        self,
        command: Sequence[str | Path],
        read: Callable[[Path], Answers] | None = None,
        *,
        limit: float = 600,
        repeats: int | None = None,
    ) -> Result:
        """Times any command, and reads its output with `read`. A slow one is repeated less."""
        output = self.scratch / "output"
        runs: list[Run] = []
        while len(runs) < (repeats or self.repeats):
            runs.append(run := measure(command, output, limit))
            if run.status is None:
                return Result(Over(run.cpu if self.cpu_clock else limit), Over(run.megabytes))
            if run.status not in ((0, LIMIT_REACHED) if "--timeout" in command else (0,)):
                print(f"{command[0]} failed: {run.stderr.strip()[-300:]}", file=sys.stderr)
                return Result("failed")
            if self.profile != "full" and sum(each.wall for each in runs) > 15:
                break
        times = [run.cpu if self.cpu_clock else run.wall for run in runs]
        middle = runs[times.index(statistics.median_low(times))]
        # Phases are timed by the wall clock; CPU time is shared out in their proportion.
        scale = middle.cpu / middle.wall if self.cpu_clock else 1
        phases = re.findall(r"^(\w+) +([\d.]+) s", middle.stderr, re.MULTILINE)
        return Result(
            statistics.median(times),
            max(run.megabytes for run in runs),
            read(output) if read else None,
            {name: float(seconds) * scale for name, seconds in phases},
        )

    def oddslog(
        self, workload: Workload, *flags: str, exact: bool = False, limit: float = 600
    ) -> Result:
        """With `exact`, prints text as the peers do, and any other answer is a fault."""
        name = " ".join(["oddslog", workload.name, *flags])
        print(f"  {name}", file=sys.stderr)
        command = [self.binary, *workload.arguments(), *flags]
        try:
            result = self.run(
                command if exact else [*command, "--format", "json"],
                read_text if exact else read_json,
                limit=limit,
            )
        except ValueError as error:
            self.faults.append(f"{name}: not an exact answer: {error}")
            return Result("failed")
        if result.seconds == "failed":
            self.faults.append(f"{name}: failed")
        return result

    def problog(self, workload: Workload, *flags: str, limit: float | None = None) -> Result:
        binary, seconds = self.problog_binary, limit or self.limit
        if binary is None:
            return Result()

        def run() -> Result:
            program = self.scratch / "problog.pl"
            workload.write_for_problog(program)
            command: list[str | Path] = [binary, program, *flags]
            return self.run(command, read_text, limit=seconds, repeats=self.peer_repeats)

        return self._peer(f"problog {workload.name} {' '.join(flags)}", workload, seconds, run)

    def problog_bounds(self, workload: Workload) -> Result:
        """The paper's baseline, which gives lower bounds when its compilation meets the limit."""
        timeout = str(max(1, round(self.limit)))
        flags = ("-k", "fsdd", "--compile-timeout", timeout)
        return self.problog(workload, *flags, limit=2 * self.limit)

    def gringo(self, workload: Workload) -> Result:
        """Derives the bare answers, whose probabilities are then known to be from 0 to 1."""
        binary = self.gringo_binary
        if binary is None:
            return Result()

        def run() -> Result:
            program = self.scratch / "gringo.lp"
            names = workload.write_for_gringo(program)
            return self.run(
                [binary, "--warn=none", program],
                lambda output: dict.fromkeys(_shown_atoms(output, names), Answer(1, 0, 1)),
                repeats=self.peer_repeats,
            )

        return self._peer(f"gringo {workload.name}", workload, 0, run)

    def nemo(self, workload: Workload) -> Result:
        """Derives the bare answers from the same tables, if nemo-python is installed."""
        if importlib.util.find_spec("nmo_python") is None:
            return Result()

        def run() -> Result:
            program, folder = self.scratch / "nemo.rls", self.scratch / "nemo"
            queries = workload.write_for_nemo(program)
            script = Path(__file__).with_name("nemo_answers.py")
            return self.run(
                [sys.executable, script, program, folder, *queries],
                lambda _: dict.fromkeys(_exported_atoms(folder, queries), Answer(1, 0, 1)),
                repeats=self.peer_repeats,
            )

        return self._peer(f"nemo {workload.name}", workload, 0, run)

    def _peer(
        self, name: str, workload: Workload, limit: float, run: Callable[[], Result]
    ) -> Result:
        print(f"  {name}", file=sys.stderr)
        if self.peer_cache is None:
            return run()
        tables = [(table, table.stat().st_size) for table in workload.tables()]
        key = repr((name, workload.text(), tables, limit, self.cpu_clock, self.peer_repeats))
        saved = self.peer_cache / hashlib.sha256(key.encode()).hexdigest()
        if not saved.exists():
            self.peer_cache.mkdir(parents=True, exist_ok=True)
            saved.write_bytes(pickle.dumps(run()))
        result: Result = pickle.loads(saved.read_bytes())
        return result

    def verdict(self, what: str, fault: str | None) -> str:
        """A cell that says whether a check passed. A fault also fails the whole command."""
        if fault:
            self.faults.append(f"{what}: {fault}")
        return "NO" if fault else "yes"

    def agree(self, what: str, first: Result, *others: Result) -> Cell:
        """Whether the others' answers fit the first's; None if there is nothing to compare."""
        theirs = [other.answers for other in others if other.answers is not None]
        if first.answers is None or not theirs:
            return None
        faults = [disagreement(first.answers, answers) for answers in theirs]
        return self.verdict(what, next(filter(None, faults), None))

    def same_atoms(self, what: str, one: Result, other: Result) -> Cell:
        if one.answers is None or other.answers is None:
            return None
        odd = one.answers.keys() ^ other.answers.keys()
        return self.verdict(what, f"only one tool lists {min(odd)}" if odd else None)


def _shown_atoms(aspif: Path, names: list[str]) -> Iterator[str]:
    with aspif.open() as lines:
        for line in lines:
            if line.startswith("4 "):
                predicate, numbers = line.split()[2].rstrip(")").split("(")
                yield f"{predicate}({','.join(names[int(n)] for n in numbers.split(','))})"


def _exported_atoms(folder: Path, predicates: list[str]) -> Iterator[str]:
    for table in (folder / f"{predicate}.csv" for predicate in predicates):
        with table.open() as lines:
            for cells in csv.reader(lines):
                yield f"{table.stem}({','.join(cells)})".replace('"', "")


Experiment = Callable[[Bench], Table]
EXPERIMENTS: dict[str, Experiment] = {}


def experiment(name: str) -> Callable[[Experiment], Experiment]:
    """Registers a function of any module in bench/experiments. Its docstring is its help."""
    return lambda function: EXPERIMENTS.setdefault(name, function)
