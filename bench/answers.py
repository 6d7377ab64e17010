"""Reads what the tools print, and compares it."""

import json
from collections.abc import Mapping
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


def exactly(probability: float) -> Answer:
    return Answer(probability, probability, probability)


def read_json(path: Path) -> Answers:
    """The output of ``oddslog --format json``."""
    return {
        answer["atom"]: Answer(answer["probability"], answer["lower"], answer["upper"])
        for answer in json.loads(path.read_bytes())["answers"]
    }


def read_text(path: Path) -> Answers:
    """Lines of an atom, a tab, and either a probability or two bounds with a tab between."""
    answers = {}
    with path.open() as lines:
        for line in lines:
            atom, *numbers = line.split("\t")
            if numbers:
                lower, upper = float(numbers[0]), float(numbers[-1])
                answers[atom.strip(" :")] = Answer(lower, lower, upper)
    return answers


def disagreement(ours: Answers, theirs: Answers, tolerance: float = 1e-7) -> str | None:
    """Names an atom whose two intervals do not meet. An atom that is not listed is false."""
    for atom in sorted(ours.keys() | theirs.keys()):
        one, other = ours.get(atom, exactly(0)), theirs.get(atom, exactly(0))
        if not (one.lower <= other.upper + tolerance and other.lower <= one.upper + tolerance):
            return f"{atom}: {one.lower} to {one.upper} against {other.lower} to {other.upper}"
    return None
