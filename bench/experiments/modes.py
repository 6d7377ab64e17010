"""The tasks other than marginals."""

import json
import math
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from bench.answers import Answers, exactly
from bench.generators import tasks
from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio


def _last_number(output: Path) -> float:
    return float(re.findall(r"(?:Probability|SCORE): (\S+)", output.read_text())[-1])


def _weights(output: Path) -> Answers:
    weights = json.loads(re.findall(r"^\S+ (\[.*?\])", output.read_text(), re.MULTILINE)[-1])
    return {f"weight {i}": exactly(weight) for i, weight in enumerate(weights)}


# What means the same in both tools. ProbLog's map maximises another sum, and the score of its lfi
# is not the log-likelihood.
READERS: dict[str, Callable[[Path], Answers]] = {
    "mpe": lambda output: {"-log score": exactly(-math.log(_last_number(output)))},
    "dt": lambda output: {"score": exactly(_last_number(output))},
    "lfi": _weights,
}


@experiment("modes")
def modes(bench: Bench) -> Table:
    """mpe, map, dt, lfi and sample, beside ProbLog."""
    columns = ["Case", "oddslog (s)", "ProbLog (s)", "ProbLog / oddslog", "Agree"]
    table = Table("A generated case of each mode", columns)
    steps, parts, people, worlds = bench.pick((5, 5, 4, 5), (100, 18, 12, 1000))
    variables, examples = bench.pick((4, 10), (10, 200))
    learned, observed = tasks.network(variables, examples)
    cases: list[tuple[str, str, list[Iterable[str]], list[str]]] = [
        ("mpe", f"{steps} steps of a Markov model", [tasks.tracking(steps)], []),
        ("map", f"{parts} faults in a row", [tasks.faults(parts)], []),
        ("dt", f"marketing to {people} people", [tasks.marketing(people)], []),
        ("lfi", f"{variables} variables, {examples} examples", [learned, observed], []),
        ("sample", f"{worlds} worlds, 5 observations", [tasks.faults(6)], ["-N", str(worlds)]),
    ]
    for mode, name, texts, flags in cases:
        files = [bench.data.program(f"{mode} {i}", t).programs[0] for i, t in enumerate(texts)]
        words: list[str | Path] = [mode, *files, *flags]
        read = READERS.get(mode)
        ours = bench.run([bench.binary, *words], read)
        if ours.seconds == "failed" or "Not proved" in (bench.scratch / "output").read_text():
            bench.faults.append(f"{mode}: no exact result")
        peer = Result()
        if bench.problog_binary:
            command = [bench.problog_binary, *words]
            peer = bench.run(command, read, limit=bench.limit, repeats=1)
        agree = bench.agree(mode, ours, peer, tolerance=1e-4)
        table.compare("mpe, map, dt, lfi and sample", "ProbLog", ours.seconds, peer.seconds)
        speed_up = ratio(peer.seconds, ours.seconds)
        table.add(f"`{mode}`: {name}", ours.seconds, peer.seconds, speed_up, agree)
    return table
