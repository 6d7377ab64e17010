"""Data with the shape and size of the Lehigh University Benchmark (Guo, Pan and Heflin 2005).

A university has about 130,000 facts, each with a probability from 0.01 to 1. The first
universities are the same at every scale.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from random import Random
from typing import TextIO

Fact = tuple[str, ...]

# For each rank: the least and most posts in a school, and papers for a post.
RANKS = {
    "senior_professor": ((7, 10), (15, 20)),
    "tenured_professor": ((10, 14), (10, 18)),
    "junior_professor": ((8, 11), (5, 10)),
    "instructor": ((5, 7), (0, 5)),
}
KNOWN_UNIVERSITIES = 1000


class _School:
    def __init__(self, name: str, random: Random) -> None:
        self.name = name
        self.random = random
        self.academics = 0
        self.professors: list[str] = []
        self.members: dict[str, list[str]] = {"lecture": [], "seminar": [], "paper": []}

    def facts(self, university: str) -> Iterator[Fact]:
        yield "school", self.name
        yield "part_of", self.name, university
        for i in range(self.random.randint(10, 20)):
            yield "lab", f"{self.name}_lab{i}"
            yield "part_of", f"{self.name}_lab{i}", self.name
        for rank, (posts, _) in RANKS.items():
            for i in range(self.random.randint(*posts)):
                yield from self._academic(rank, f"{self.name}_{rank}{i}")
        yield "directs", self.professors[0], self.name
        for i in range(self.academics * self.random.randint(8, 14)):
            yield from self._undergraduate(f"{self.name}_undergraduate{i}")
        for i in range(self.academics * self.random.randint(3, 4)):
            yield from self._postgraduate(f"{self.name}_postgraduate{i}")

    def _person(self, kind: str, person: str, *degrees: str) -> Iterator[Fact]:
        yield kind, person
        yield "label", person, person.removeprefix(f"{self.name}_")
        yield "mailbox", person, f"mail_{person}"
        yield "phone", person, f"extension{self.random.randrange(100)}"
        for degree in degrees:
            university = f"university{self.random.randrange(KNOWN_UNIVERSITIES)}"
            yield f"{degree}_from", person, university

    def _create(self, kind: str) -> Iterator[Fact]:
        label = f"{kind}{len(self.members[kind])}"
        self.members[kind].append(f"{self.name}_{label}")
        yield kind, self.members[kind][-1]
        yield "label", self.members[kind][-1], label

    def _some(self, kind: str, least: int, most: int) -> list[str]:
        return self.random.sample(self.members[kind], self.random.randint(least, most))

    def _academic(self, rank: str, person: str) -> Iterator[Fact]:
        self.academics += 1
        if rank != "instructor":
            self.professors.append(person)
        yield from self._person(rank, person, "bachelor", "master", "doctor")
        yield "employed_by", person, self.name
        for kind in "lecture", "seminar":
            for _ in range(self.random.randint(1, 2)):
                yield from self._create(kind)
                yield "teaches", person, self.members[kind][-1]
        for _ in range(self.random.randint(*RANKS[rank][1])):
            yield from self._create("paper")
            yield "written_by", self.members["paper"][-1], person

    def _undergraduate(self, person: str) -> Iterator[Fact]:
        yield from self._person("undergraduate", person)
        yield "belongs_to", person, self.name
        yield from (("attends", person, lecture) for lecture in self._some("lecture", 2, 4))
        if self.random.random() < 0.2:
            yield "supervised_by", person, self.random.choice(self.professors)

    def _postgraduate(self, person: str) -> Iterator[Fact]:
        yield from self._person("postgraduate", person, "bachelor")
        yield "belongs_to", person, self.name
        yield "supervised_by", person, self.random.choice(self.professors)
        yield from (("attends", person, seminar) for seminar in self._some("seminar", 1, 3))
        yield from (("written_by", paper, person) for paper in self._some("paper", 0, 5))
        job = self.random.random()
        if job < 0.22:
            yield "tutor", person
            yield "tutors", person, self.random.choice(self.members["lecture"])
        elif job < 0.5:
            yield "lab_assistant", person


def _facts(universities: int, random: Random) -> Iterator[Fact]:
    for i in range(KNOWN_UNIVERSITIES):
        yield "university", f"university{i}"
    for i in range(universities):
        for j in range(random.randint(15, 25)):
            yield from _School(f"university{i}_school{j}", random).facts(f"university{i}")


def write(folder: Path, universities: int) -> None:
    """Writes PREDICATE.tsv: the arguments, then the probability."""
    random = Random(0)
    endings = [f"\t{percent / 100:.2f}\n" for percent in range(1, 101)]
    tables: dict[str, TextIO] = {}
    with ExitStack() as files:
        for fact in _facts(universities, random):
            if fact[0] not in tables:
                tables[fact[0]] = files.enter_context((folder / f"{fact[0]}.tsv").open("w"))
            tables[fact[0]].write("\t".join(fact[1:]) + endings[int(random.random() * 100)])
