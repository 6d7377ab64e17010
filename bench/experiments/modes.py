"""The tasks other than marginals."""

import math
import re
from collections.abc import Callable
from pathlib import Path

from bench.answers import Answers, exactly
from bench.generators import tasks
from bench.harness import Bench, Result, experiment
from bench.report import Table, ratio

# Where both tools print a score of the same meaning. ProbLog's map maximises another sum.
SCORES = {"mpe": r"% Probability: (\S+)", "dt": r"SCORE: (\S+)", "lfi": r"^(\S+) \["}


def _score_reader(mode: str) -> Callable[[Path], Answers] | None:
    def read(output: Path) -> Answers:
        found = re.search(SCORES[mode], output.read_text(), re.MULTILINE)
        return {"score": exactly(float(found[1]))} if found else {}

    return read if mode in SCORES else None


@experiment("modes")
def modes(bench: Bench) -> Table:
    """mpe, map, dt, lfi and sample, beside ProbLog."""
    times = ["oddslog (s)", "ProbLog (s)"]
    table = Table("The modes beside ProbLog", ["Case", *times, "ProbLog / oddslog", "Agree"])
    steps, parts, people, worlds = bench.pick((5, 5, 4, 5), (100, 18, 10, 1000))
    variables, examples = bench.pick((4, 10), (10, 200))
    learned, observed = tasks.network(variables, examples)
    cases = [
        ("mpe", f"{steps} steps of a Markov model", [tasks.tracking(steps)], []),
        ("map", f"{parts} faults in a row", [tasks.faults(parts)], []),
        ("dt", f"marketing to {people} people", [tasks.marketing(people)], []),
        ("lfi", f"{variables} variables, {examples} examples", [learned, observed], []),
        ("sample", f"{worlds} worlds, 5 observations", [tasks.faults(6)], ["-N", str(worlds)]),
    ]
    for mode, name, texts, flags in cases:
        files = [bench.scratch / f"{mode}-{i}.pl" for i in range(len(texts))]
        for file, lines in zip(files, texts, strict=True):
            file.write_text("\n".join(lines) + "\n")
        words: list[str | Path] = [mode, *files, *flags]
        ours = bench.run([bench.binary, *words], _score_reader(mode))
        if ours.seconds == "failed" or "Not proved" in (bench.scratch / "output").read_text():
            bench.faults.append(f"{mode}: no exact result")
        peer = Result()
        if bench.problog_binary:
            command = [bench.problog_binary, *words]
            peer = bench.run(
                command, _score_reader(mode), limit=bench.limit, repeats=bench.peer_repeats
            )
        agree = None
        if ours.answers and peer.answers:
            one, other = ours.answers["score"].probability, peer.answers["score"].probability
            close = math.isclose(one, other, rel_tol=1e-5)
            agree = bench.verdict(mode, None if close else f"{one} against {other}")
        speed_up = ratio(peer.seconds, ours.seconds)
        table.add(f"`{mode}`: {name}", ours.seconds, peer.seconds, speed_up, agree)
    return table
