"""How often the statistical intervals hold the truth."""

import json
import statistics
from collections.abc import Iterable
from pathlib import Path
from random import Random

from bench.answers import Answer, Answers
from bench.generators import estimates
from bench.harness import Bench, experiment
from bench.report import Table
from bench.workload import Workload


def _programs() -> dict[str, Iterable[str]]:
    return {
        "Contagion, 3 observed": estimates.contagion(Random(1), 3),
        "Contagion, 40 observed": estimates.contagion(Random(1), 40),
        "Contagion with rare sources": estimates.contagion(Random(1), 25, start=0.001),
        "Noisy-or": estimates.noisy_or(Random(1)),
        "Bayesian network": estimates.observed_grid(Random(1), certain=0),
        "Bayesian network, half functions": estimates.observed_grid(Random(1), certain=0.5),
        "An observed sum": estimates.digit_sum(Random(1)),
        "Rare path": estimates.grid_path(Random(1), 0.005, 0.05, "joined"),
        "Rare cut": estimates.grid_path(Random(1), 0.99, 0.9999, "parted"),
        "Rare states of a Bayesian network": estimates.unlikely_states(Random(1)),
    }


def _read_sampled(path: Path) -> Answers:
    """The statistical intervals in place of the bounds, by basis and atom."""
    return {
        f"{each['estimate']} {each['atom']}": Answer(
            each["probability"], each["sampled"]["low"], each["sampled"]["high"]
        )
        for each in json.loads(path.read_bytes())["answers"]
        if "sampled" in each
    }


@experiment("coverage")
def coverage(bench: Bench) -> Table:
    """How often intervals from --method sample hold the exact answer."""
    columns = ["Program", "Estimate", "Intervals", "Hold, %", "Mean error", "Worst error"]
    table = Table("Statistical intervals at 99%; errors of rare answers are relative", columns)
    effort = bench.pick("0.05", "0.5")
    for name, lines in _programs().items():
        program = bench.scratch / "coverage.pl"
        program.write_text("\n".join(lines))
        exact = bench.oddslog(Workload(name, (program,)), "--method", "exact").answers or {}
        # An answer that the evidence decides would flatter the figures.
        truth = {atom: a.probability for atom, a in exact.items() if 0 < a.probability < 1 - 1e-9}
        found: dict[str, list[tuple[Answer, float]]] = {}
        for seed in range(bench.pick(1, 4, 20) * (1 if len(truth) > 1 else bench.pick(1, 4))):
            flags = ["--method", "sample", "--effort", effort, "--seed", str(seed)]
            command = [str(bench.binary), str(program), *flags, "--format", "json"]
            for key, answer in (bench.run(command, _read_sampled, repeats=1).answers or {}).items():
                basis, atom = key.split(" ", 1)
                if atom in truth:
                    found.setdefault(basis, []).append((answer, truth[atom]))
        for basis, pairs in found.items():
            held = sum(answer.lower <= p <= answer.upper for answer, p in pairs)
            errors = [abs(a.probability - p) / (1 if len(truth) > 1 else p) for a, p in pairs]
            share = 100 * held / len(pairs)
            table.add(name, basis, len(pairs), share, statistics.mean(errors), max(errors))
    return table
