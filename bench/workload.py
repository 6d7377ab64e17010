"""One input, in the forms that oddslog, ProbLog, gringo and Nemo read."""

import gzip
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bench.answers import Answers, read_text

_PLAIN_CONSTANT = re.compile(r"[a-z]\w*|0|[1-9]\d*")
_CONSTANT_ARGUMENT = re.compile(r"(?<=[(,])(?:[a-z]\w*|\d+)(?=[,)])")
_QUERY = re.compile(r"^query\((\w+)\((.*)\)\)\.$", re.MULTILINE)
_DIRECTIVE = re.compile(r"^:-.*$", re.MULTILINE)
_PROBABILITY = re.compile(r"[01]\.\d+")


@dataclass(frozen=True)
class Workload:
    name: str
    programs: tuple[Path, ...]
    # A folder of PREDICATE.tsv[.gz], where a last cell like 0.25 is a probability; or a database.
    facts: Path | None = None
    reference: Path | None = None  # Answers from an independent source. Only real data has them.

    @staticmethod
    def together(name: str, parts: "list[Workload]") -> "Workload":
        """All the programs of workloads that have the same facts."""
        programs = dict.fromkeys(program for part in parts for program in part.programs)
        return Workload(name, tuple(programs), parts[0].facts)

    def arguments(self) -> list[str | Path]:
        tables: list[str | Path] = ["--facts", self.facts, "--no-header"] if self.facts else []
        return [*self.programs, *tables]

    def reference_answers(self) -> Answers | None:
        return read_text(self.reference) if self.reference else None

    def text(self) -> str:
        return "\n".join(program.read_text() for program in self.programs)

    def tables(self) -> list[Path]:
        return sorted(self.facts.glob("*.tsv*")) if self.facts else []

    def rows(self) -> Iterator[tuple[str, list[str], str | None]]:
        for table in self.tables():
            predicate = table.name.split(".")[0]
            with gzip.open(table, "rt") if table.suffix == ".gz" else table.open() as lines:
                for line in lines:
                    cells = line.rstrip("\n").split("\t")
                    probability = cells.pop() if _PROBABILITY.fullmatch(cells[-1]) else None
                    yield predicate, cells, probability

    def write_for_problog(self, path: Path) -> None:
        """The whole input as one program."""
        # A rule such as `P::h(X) :- weight(X,P)` reads the last column as an argument.
        used = set(re.findall(r"(\w+)\([^()]*,P\)", self.text()))
        with path.open("w") as out:
            print(self.text(), file=out)
            for predicate, cells, probability in self.rows():
                arguments = [c if _PLAIN_CONSTANT.fullmatch(c) else f"'{c}'" for c in cells]
                if probability and predicate in used:
                    arguments.append(probability)
                elif probability:
                    out.write(f"{probability}::")
                out.write(f"{predicate}({','.join(arguments)}).\n")

    def write_for_gringo(self, path: Path) -> list[str]:
        """Plain Datalog without the probabilities, its constants numbered. Returns their names.

        The queries must have only variables, and stand on lines of their own.
        """
        numbers: dict[str, str] = {}

        def number(constant: str) -> str:
            return numbers.get(constant) or numbers.setdefault(constant, str(len(numbers)))

        text = _DIRECTIVE.sub("", self.text())
        text = _QUERY.sub(lambda query: f"#show {query[1]}/{query[2].count(',') + 1}.", text)
        with path.open("w") as out:
            print(_CONSTANT_ARGUMENT.sub(lambda constant: number(constant[0]), text), file=out)
            for predicate, cells, _ in self.rows():
                out.write(f"{predicate}({','.join(map(number, cells))}).\n")
        return list(numbers)

    def write_for_nemo(self, path: Path) -> list[str]:
        """Plain Datalog that imports the tables without their probabilities, under the same
        conditions. Returns the predicates of the queries.
        """
        text = re.sub(r"%.*", "", _DIRECTIVE.sub("", self.text()))
        queries = [name for name, _ in _QUERY.findall(text)]
        rules = _CONSTANT_ARGUMENT.sub(lambda constant: f'"{constant[0]}"', _QUERY.sub("", text))
        with path.open("w") as out:
            for table in self.tables():
                with table.open() as lines:
                    cells = lines.readline().rstrip("\n").split("\t")
                kinds = ",".join("skip" if _PROBABILITY.fullmatch(c) else "string" for c in cells)
                out.write(f'@import {table.stem} :- tsv{{resource="{table}", format=({kinds})}}.\n')
            out.writelines(f"@export {name} :- csv{{}}.\n" for name in queries)
            out.write(re.sub(r"(?<=[(,])(?=[A-Z])", "?", rules))
        return queries
