"""The inputs: from a folder of real data where one is given and has them, else generated.

That folder has a folder for each source. In it, a case is CASE.pl or CASE.pl.gz, with its reference
answers in CASE.expected; model.pl and facts/, if they are there, belong to every case. lubm/ has
rules.pl, q01.pl to q14.pl and a program `expand SCALE FOLDER` that writes the tables.
"""

import gzip
import hashlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from random import Random

from bench.generators import networks, university
from bench.workload import Workload

HOME = Path(__file__).parent
PROGRAMS = HOME / "programs"
SMOKERS = PROGRAMS / "smokers.pl"


def _filled(folder: Path, fill: Callable[[Path], object]) -> Path:
    """Calls `fill` unless an earlier run finished doing so."""
    if not (folder / ".complete").exists():
        print(f"  writing {folder}", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        fill(folder)
        (folder / ".complete").touch()
    return folder


def _kept(name: str, fill: Callable[[Path], object]) -> Path:
    """A generated folder, which lasts until a generator changes."""
    sources = b"".join(path.read_bytes() for path in sorted(HOME.glob("generators/*.py")))
    version = hashlib.sha256(sources).hexdigest()[:8]
    return _filled(Path(tempfile.gettempdir(), f"oddslog-bench-{version}", name), fill)


@dataclass(frozen=True)
class Data:
    real: Path | None
    scratch: Path

    def _real(self, pattern: str) -> list[Path]:
        return sorted(self.real.glob(pattern)) if self.real else []

    def program(
        self, name: str, clauses: Iterable[str], *models: Path, facts: Path | None = None
    ) -> Workload:
        """The `models` and a new file of these clauses."""
        path = self.scratch / (re.sub(r"\W", "-", name) + ".pl")
        path.write_text("".join(f"{clause}\n" for clause in clauses))
        return Workload(name, (*models, path), facts)

    def cases(self, *patterns: str) -> list[Workload]:
        """The real cases that match, as in ``hard/munin*``."""
        paths = [path for pattern in patterns for path in self._real(f"{pattern}.expected")]
        return [self._case(path) for path in paths]

    def _case(self, reference: Path) -> Workload:
        name, program = f"{reference.parent.name}/{reference.stem}", reference.with_suffix(".pl")
        if not program.exists():
            packed = reference.with_suffix(".pl.gz").read_bytes()
            program = self.program(name, gzip.decompress(packed).decode().splitlines()).programs[0]
        model, facts = reference.with_name("model.pl"), reference.with_name("facts")
        programs = (model, program) if model.exists() and model != program else (program,)
        return Workload(name, programs, facts if facts.exists() else None, reference)

    def cases_or(self, pattern: str, generated: Mapping[str, Iterable[str]]) -> list[Workload]:
        return self.cases(pattern) or [self.program(*named) for named in generated.items()]

    def lubm_queries(self, scale: int) -> list[Workload]:
        """The 14 queries over that many universities."""
        if expand := self._real("lubm/expand"):
            rules, queries = expand[0].with_name("rules.pl"), self._real("lubm/q??.pl")
            facts = _filled(
                Path(tempfile.gettempdir(), f"oddslog-lubm-{scale}"),
                lambda folder: subprocess.run([expand[0], str(scale), folder], check=True),
            )
        else:
            rules = PROGRAMS / "university.pl"
            texts = (PROGRAMS / "university_queries.pl").read_text().split("\n\n")
            queries = [
                self.program(f"q{i:02}", [text]).programs[0] for i, text in enumerate(texts, 1)
            ]
            facts = _kept(f"university-{scale}", lambda folder: university.write(folder, scale))
        return [Workload(query.stem, (rules, query), facts) for query in queries]

    def lubm(self, scale: int) -> Workload:
        """All 14 queries together."""
        return Workload.together(f"LUBM({scale})", self.lubm_queries(scale))

    def sparse_smokers(self, people: int) -> list[Workload]:
        """Ten networks as sparse as the paper's, which have about 4 friendships for 3 people."""
        real = self.cases("smokers/paper-*") if people == 20 else []
        return real or [
            self.program(f"sparse-{people}-{seed}", networks.smokers(people, 1.4, seed), SMOKERS)
            for seed in range(1, 11)
        ]

    def smokers(self, people: int) -> Workload:
        """Two friendships a person."""
        real = self.cases(f"smokers/powerlaw-{people}")
        network = networks.smokers(people, 2, seed=1)
        return real[0] if real else self.program(f"smokers-{people}", network, SMOKERS)

    def grid(self, side: int) -> Workload:
        return self.cases_or(f"grid/size-{side:02}", {f"grid-{side}": networks.grid(side)})[0]

    def webkb(self) -> Workload:
        if real := self.cases("webkb/model"):
            return real[0]
        return Workload("pages", (PROGRAMS / "pages.pl",), _kept("pages", networks.write_pages))

    def webkb_queries(self) -> list[Workload]:
        """As many ground queries as the paper has, chosen by seed."""
        whole = self.webkb()
        rules = re.sub(r"(?m)^query.*\n", "", whole.text())
        atoms = sorted(whole.reference_answers() or networks.page_topics())
        return [
            self.program(atom, [rules, f"query({atom})."], facts=whole.facts)
            for atom in Random(0).sample(atoms, 63)
        ]

    def proteins(self, name: str, clauses: Iterable[str]) -> Workload:
        """More clauses about the generated network of proteins."""
        facts = _kept("genes", networks.write_genes)
        return self.program(name, clauses, PROGRAMS / "genes.pl", facts=facts)

    def genes(self) -> Workload:
        """All 50 pairs."""
        return (self.cases("genes/pairs") or [self.proteins("genes", networks.gene_pairs())])[0]

    def gene_pairs(self) -> list[Workload]:
        whole = self.genes()
        atoms = re.findall(r"query\((.*)\)\.", whole.programs[1].read_text())
        return [
            self.program(atom, [f"query({atom})."], whole.programs[0], facts=whole.facts)
            for atom in atoms
        ]
