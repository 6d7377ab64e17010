"""What an experiment is given: the tools, the data, and a record of disagreements."""

import csv
import importlib.util
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from bench.answers import UNKNOWN, Answers, disagreement, read_json, read_text
from bench.data import Data
from bench.measure import Run, measure
from bench.report import Cell, Over, Table
from bench.workload import Workload

T = TypeVar("T")

PROFILES = ("tiny", "quick", "full")
PEERS = Path(__file__).with_name("peers")
ENOUGH_SECONDS = 9  # Runs that add up to this are not repeated further.
LIMIT_REACHED = 3  # oddslog's exit status when it prints what it has.
FORWARD = ("-k", "fsdd")  # The method of ProbLog that prints lower bounds when interrupted.


@dataclass
class Result:
    """Of one run. What a tool did not give, or a missing tool, is None."""

    seconds: Cell = None  # A number, an Over, or the word "failed".
    megabytes: Cell = None
    answers: Answers | None = None
    phases: dict[str, float] = field(default_factory=dict)  # Seconds, from --stats.
    stopped: bool = False  # By a limit. It may have answers all the same.

    @property
    def count(self) -> Cell:
        return None if self.answers is None else len(self.answers)

    @property
    def widths(self) -> list[float]:
        return [answer.width for answer in (self.answers or {}).values()]

    @property
    def exact(self) -> int:
        return self.widths.count(0)


def result_of(run: Run, limit: float, successes: tuple[int, ...] = (0,)) -> Result:
    """All but the answers."""
    # Phases are timed by the wall clock; CPU time is shared out in their proportion.
    lines = re.findall(r"^(\w+) +([\d.]+) s", run.stderr, re.MULTILINE)
    phases = {name: float(seconds) * run.seconds / run.wall for name, seconds in lines}
    if run.status not in successes and run.stopped:
        return Result(Over(limit), Over(run.megabytes), None, phases, stopped=True)
    if run.status not in successes:
        return Result("failed")
    return Result(run.seconds, run.megabytes, None, phases, run.stopped or run.status != 0)


@dataclass
class Bench:
    binary: Path
    problog_binary: str | None
    gringo_binary: str | None
    data: Data
    scratch: Path
    profile: str
    repeats: int
    limit: float  # Seconds for a run of ProbLog.
    clock: str  # "wall" or "cpu".
    peer_runs: Path  # Of the paper's baseline.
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
        grace: float = 0,
        repeats: int | None = None,
    ) -> Result:
        """The median run of any command, whose output `read` reads. A slow one is repeated less."""
        output = self.scratch / "output"
        successes = (0, LIMIT_REACHED) if "--timeout" in command else (0,)
        runs: list[Run] = []
        while len(runs) < (repeats or self.repeats):
            runs.append(run := measure(command, output, self.clock, limit, grace))
            if run.status not in successes:
                if not run.stopped:
                    said = run.stderr.strip()[-300:]
                    print(f"{command[0]} ended with {run.status}: {said}", file=sys.stderr)
                return result_of(run, limit, successes)
            if sum(each.seconds for each in runs) > ENOUGH_SECONDS:
                break
        runs.sort(key=lambda run: run.seconds)
        result = result_of(runs[len(runs) // 2], limit, successes)
        result.answers = read(output) if read else None
        return result

    def oddslog(
        self,
        workload: Workload,
        *flags: str,
        exact: bool = False,
        limit: float | None = None,
        repeats: int | None = None,
    ) -> Result:
        """With `exact`, prints text as the peers do, and any other answer is a fault.

        So is a run that does not end, unless it is given a `limit`.
        """
        name = " ".join(["oddslog", workload.name, *flags])
        print(f"  {name}", file=sys.stderr)
        command = [self.binary, *workload.arguments(), *flags]
        try:
            result = self.run(
                command if exact else [*command, "--format", "json"],
                read_text if exact else read_json,
                limit=limit or 600,
                repeats=repeats,
            )
        except ValueError as error:
            self.faults.append(f"{name}: not an exact answer: {error}")
            return Result("failed")
        if result.answers is None and not (result.stopped and limit):
            self.faults.append(f"{name}: {'did not end' if result.stopped else 'failed'}")
        return result

    def problog(
        self, workload: Workload, *, limit: float | None = None, anytime: bool = False
    ) -> Result:
        """With `anytime`, it has half the limit again to print its lower bounds."""
        if self.problog_binary is None:
            return Result()
        print(f"  problog {workload.name}", file=sys.stderr)
        program, limit = self.scratch / "problog.pl", limit or self.limit
        workload.write_for_problog(program)
        command: list[str | Path] = [self.problog_binary, program, *(FORWARD if anytime else ())]
        return self.run(command, read_text, limit=limit, grace=anytime * limit / 2, repeats=1)

    def gringo(self, workload: Workload) -> Result:
        """Derives the bare answers, whose probabilities are then known to be from 0 to 1."""
        if self.gringo_binary is None:
            return Result()
        print(f"  gringo {workload.name}", file=sys.stderr)
        program = self.scratch / "gringo.lp"
        names = workload.write_for_gringo(program)
        return self.run(
            [self.gringo_binary, "--warn=none", program],
            lambda output: dict.fromkeys(_shown_atoms(output, names), UNKNOWN),
            repeats=1,
        )

    def nemo(self, workload: Workload) -> Result:
        """Derives the bare answers from the same tables, if nemo-python is installed."""
        if importlib.util.find_spec("nmo_python") is None:
            return Result()
        print(f"  nemo {workload.name}", file=sys.stderr)
        program, folder = self.scratch / "nemo.rls", self.scratch / "nemo"
        queries = workload.write_for_nemo(program)
        return self.run(
            [sys.executable, PEERS / "nemo_answers.py", program, folder, *queries],
            lambda _: dict.fromkeys(_exported_atoms(folder, queries), UNKNOWN),
            repeats=1,
        )

    def verdict(self, what: str, fault: str | None) -> str:
        """A cell that says whether a check passed. A fault also fails the whole command."""
        if fault:
            self.faults.append(f"{what}: {fault}")
        return "NO" if fault else "yes"

    def agree(self, what: str, first: Result, *others: Result, tolerance: float = 0) -> Cell:
        """Whether the others' answers fit the first's; None if there is nothing to compare."""
        theirs = [other.answers for other in others if other.answers is not None]
        if first.answers is None or not theirs:
            return None
        faults = [disagreement(first.answers, answers, tolerance) for answers in theirs]
        return self.verdict(what, next(filter(None, faults), None))

    def fits_reference(self, workload: Workload, result: Result, tolerance: float = 0) -> Cell:
        reference = Result(answers=workload.reference_answers())
        return self.agree(workload.name, result, reference, tolerance=tolerance)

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
ON_REQUEST: set[str] = set()  # Too costly to run unless they are named in full.


def experiment(name: str, *, on_request: bool = False) -> Callable[[Experiment], Experiment]:
    """Registers a function of any module in bench/experiments. Its docstring is its help."""
    if on_request:
        ON_REQUEST.add(name)
    return lambda function: EXPERIMENTS.setdefault(name, function)
