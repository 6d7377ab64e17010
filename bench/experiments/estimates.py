"""Estimates under much evidence and of rare answers, and how often their intervals hold."""

import json
import statistics
from collections.abc import Iterable
from pathlib import Path
from random import Random

from bench.answers import UNKNOWN, Answer, Answers, distance
from bench.experiments.bounds import beside_problog, brief
from bench.generators import estimates
from bench.harness import Bench, Result, experiment
from bench.report import Cell, Table


@experiment("estimates-evidence")
def evidence(bench: Bench) -> Table:
    """Estimates under hundreds of observations, and of answers rarer than 1e-7."""
    columns = ["Program", "Time (s)", "Answers", "Exact", "Mean error", "Worst error"]
    table = Table("One run of each", [*columns, "Estimate / truth", "Holds the reference"])
    generated = {"contagion": estimates.contagion(Random(1), 40)}
    for workload in bench.data.cases_or("evidence/*", generated):
        ours = bench.oddslog(workload, *brief(bench), repeats=1)
        answers = ours.answers or {}
        truth = workload.reference_answers()
        truth = truth or bench.oddslog(workload, "--method", "exact", repeats=1).answers or {}

        def errors(given: Answers, truth: Answers = truth) -> list[float]:
            return [distance(given.get(a, UNKNOWN).probability, truth[a]) for a in truth]

        quality: list[Cell] = [statistics.mean(errors(answers)), max(errors(answers)), None]
        if len(truth) == 1:
            ((atom, rare),) = truth.items()
            quality = [None, None, answers.get(atom, UNKNOWN).probability / rare.probability]
        else:
            work = "Hundreds of observations: mean error"
            beside_problog(bench, table, work, workload, ours, lambda a: statistics.mean(errors(a)))
        holds = bench.agree(workload.name, ours, Result(answers=truth))
        table.add(workload.name, ours.seconds, ours.count, ours.exact, *quality, holds)
    return table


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


@experiment("estimates-coverage")
def coverage(bench: Bench) -> Table:
    """How often intervals from --method sample hold the exact answer."""
    columns = ["Program", "Estimate", "Intervals", "Hold, %", "Mean error", "Worst error"]
    effort, seeds = bench.pick(("0.05", 1), ("0.5", 2), ("0.5", 4))
    title = f"`--method sample --effort {effort}`; seeds: {seeds}, or {seeds**2} for one answer"
    table = Table(title, columns)
    for name, lines in _programs().items():
        workload = bench.data.program(name, lines)
        exact = bench.oddslog(workload, "--method", "exact", repeats=1).answers or {}
        # An answer that the evidence decides would flatter the figures.
        truth = {atom: a.probability for atom, a in exact.items() if 0 < a.probability < 1 - 1e-9}
        found: dict[str, list[tuple[Answer, float]]] = {}
        for seed in range(seeds if len(truth) > 1 else seeds**2):
            flags = ["--method", "sample", "--effort", effort, "--seed", str(seed)]
            command = [bench.binary, *workload.arguments(), *flags, "--format", "json"]
            for key, answer in (bench.run(command, _read_sampled, repeats=1).answers or {}).items():
                basis, atom = key.split(" ", 1)
                if atom in truth:
                    found.setdefault(basis, []).append((answer, truth[atom]))
        for basis, pairs in found.items():
            held = sum(answer.lower <= p <= answer.upper for answer, p in pairs)
            errors = [abs(a.probability - p) / (1 if len(truth) > 1 else p) for a, p in pairs]
            share = 100 * held / len(pairs)
            table.add(name, f"`{basis}`", len(pairs), share, statistics.mean(errors), max(errors))
            table.compare("Statistical intervals that miss", None, 100 - share, None, "%")
    return table
