"""Reads what the tools print, and compares it."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple


class Answer(NamedTuple):
    probability: float
    lower: float
    upper: float

    @property
    def width(self) -> float:
        return self.upper - self.lower


Answers = Mapping[str, Answer]
UNKNOWN = Answer(0, 0, 1)


def exactly(probability: float) -> Answer:
    return Answer(probability, probability, probability)


def read_json(path: Path) -> Answers:
    """The output of ``oddslog --format json``."""
    return {
        answer["atom"]: Answer(answer["probability"], answer["lower"], answer["upper"])
        for answer in json.loads(path.read_bytes())["answers"]
    }


def parse_text(lines: Iterable[str]) -> Answers:
    """Lines of an atom, a tab, and either a probability or two bounds with a tab between."""
    answers = {}
    for line in lines:
        atom, *numbers = line.split("\t")
        if numbers:
            lower, upper = float(numbers[0]), float(numbers[-1])
            answers[atom.strip(" :")] = Answer(lower, lower, upper)
    return answers


def read_text(path: Path) -> Answers:
    with path.open() as lines:
        return parse_text(lines)


def distance(probability: float, truth: Answer) -> float:
    """How far outside the truth's interval it lies."""
    return max(truth.lower - probability, probability - truth.upper, 0.0)


def disagreement(ours: Answers, theirs: Answers, tolerance: float = 0) -> str | None:
    """Names an atom whose two intervals do not meet. An atom that is not listed is false."""
    if ours == theirs:
        return None
    for atom in sorted(ours.keys() | theirs.keys()):
        one, other = ours.get(atom, exactly(0)), theirs.get(atom, exactly(0))
        lower, upper = max(one.lower, other.lower), min(one.upper, other.upper)
        # Text has eight digits, and a peer's 1 - p keeps no more than a double's.
        if not lower <= upper * (1 + 2e-7) + 1e-15 + tolerance:
            return f"{atom}: {one.lower} to {one.upper} against {other.lower} to {other.upper}"
    return None
