"""The inputs: from a folder of real data where one is given and has them, else generated."""

import hashlib
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from bench.generators import networks, university
from bench.workload import Workload

HOME = Path(__file__).parent
PROGRAMS = HOME / "programs"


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

    def program(self, name: str, clauses: Iterable[str], *models: Path) -> Workload:
        """The `models` and a new file of these clauses."""
        path = self.scratch / f"{name.replace(' ', '-')}.pl"
        path.write_text("".join(f"{clause}\n" for clause in clauses))
        return Workload(name, (*models, path))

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
        each = self.lubm_queries(scale)
        programs = (each[0].programs[0], *(query.programs[1] for query in each))
        return Workload(f"LUBM({scale})", programs, each[0].facts)

    def _with_model(self, pattern: str) -> list[Workload]:
        return [Workload(p.stem, (p.with_name("model.pl"), p)) for p in self._real(pattern)]

    def sparse_smokers(self, people: int, seed: int) -> Workload:
        """A network as sparse as the paper's, which have about 4 friendships for 3 people."""
        network = networks.smokers(people, 1.4, seed)
        return self.program(f"{people}-{seed:02}", network, PROGRAMS / "smokers.pl")

    def smokers_of_20(self) -> list[Workload]:
        real = self._with_model("smokers/paper-*.pl")
        return real or [self.sparse_smokers(20, seed) for seed in range(1, 11)]

    def smokers(self, people: int) -> Workload:
        """Two friendships a person."""
        if real := self._with_model(f"smokers/powerlaw-{people}.pl"):
            return real[0]
        network = networks.smokers(people, 2, seed=1)
        return self.program(f"smokers-{people}", network, PROGRAMS / "smokers.pl")

    def grid(self, side: int) -> Workload:
        real = self._with_model(f"grid/size-{side:02}.pl")
        return real[0] if real else self.program(f"grid-{side}", networks.grid(side))

    def webkb(self) -> Workload:
        if real := self._real("webkb/model.pl"):
            return Workload("webkb", (real[0],), real[0].with_name("facts"))
        return Workload("webkb", (PROGRAMS / "pages.pl",), _kept("pages", networks.write_pages))

    def gene_pairs(self) -> list[str]:
        real = self._real("genes/pairs.pl")
        return re.findall(r"query\(.*\)\.", real[0].read_text()) if real else networks.gene_pairs()

    def genes(self, queries: list[str]) -> Workload:
        if real := self._real("genes/model.pl"):
            model, facts = real[0], real[0].with_name("facts")
        else:
            model, facts = PROGRAMS / "genes.pl", _kept("genes", networks.write_genes)
        name = "genes-" + "-".join(re.findall(r"\w+", queries[0])[2:]) if len(queries) == 1 else ""
        pairs = self.program(name or "genes", queries, model)
        return Workload(pairs.name, pairs.programs, facts)

    def reference(self, name: str) -> Path | None:
        """A file of reference answers, such as ``genes/pairs``. Only real data has them."""
        return next(iter(self._real(f"{name}.expected")), None)
