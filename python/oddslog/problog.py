"""ProbLog's usual calls, so that a script runs once its imports name `oddslog.problog`.

>>> from oddslog.problog import PrologString, Term, get_evaluatable
>>> program = PrologString("0.3::rain. 0.5::hose. wet :- rain ; hose. query(wet).")
>>> get_evaluatable().create_from(program).evaluate(evidence={Term("hose"): False})
{wet: 0.3}
"""

from __future__ import annotations

import functools
import os
import random
import sys
import types
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn

from oddslog._answers import Answers
from oddslog._errors import Error, EvidenceError, LimitError, UnsupportedError
from oddslog._model import Model
from oddslog._question import query_of
from oddslog._terms import Constant, Not, Term, Var

__all__ = [
    "Constant",
    "Not",
    "PrologFile",
    "PrologString",
    "SimpleProgram",
    "Term",
    "Var",
    "get_evaluatable",
    "run_lfi",
    "sample",
]

_OUR_WAY = "use oddslog.Model, whose query, ground, explain, compile, sample and learn do that work"


class _Lacking(UnsupportedError, ImportError):
    """Not an AttributeError, whose text `from ... import` would drop."""


def _refuse(what: str, our_way: str = _OUR_WAY) -> NoReturn:
    raise _Lacking(f"ProbLog's {what} is not supported; {our_way}")


def _refuse_keywords(keywords: Mapping[str, Any], harmless: str = "") -> None:
    our_ways = {
        "weights": "oddslog.Model.compile gives a circuit that takes any weights",
        "semiring": "oddslog.Model has mpe and map, and compile for gradients",
    }
    for name, value in keywords.items():
        if value is not None and value is not False and name not in harmless.split():
            _refuse(f"`{name}`", our_ways.get(name, _OUR_WAY))


class _Imitation:
    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):
            raise AttributeError(name)
        _refuse(f"{type(self).__name__}.{name}")


class SimpleProgram(_Imitation):
    """Clauses, to which `+=` adds."""

    def __init__(self) -> None:
        self._files: list[str] = []
        self._texts: list[str] = []

    def add_clause(self, clause: Term) -> None:
        self._texts.append(f"{clause}.")

    add_fact = add_statement = add_clause

    def __iadd__(self, clause: Term) -> SimpleProgram:
        self.add_clause(clause)
        return self

    def _model(self) -> Model:
        model = Model.from_files(*self._files)
        model.add_program("\n".join(self._texts))
        return model


class PrologString(SimpleProgram):
    def __init__(self, string: str, **keywords: Any) -> None:
        _refuse_keywords(keywords)
        super().__init__()
        self._texts.append(string)


class PrologFile(SimpleProgram):
    def __init__(self, filename: str | os.PathLike[str], **keywords: Any) -> None:
        _refuse_keywords(keywords)
        super().__init__()
        self._files.append(os.path.abspath(filename))


def _model_of(program: SimpleProgram | str) -> Model:
    return (PrologString(program) if isinstance(program, str) else program)._model()


def _observed(
    evidence: Mapping[Term, bool | None] | Iterable[Any],
) -> list[tuple[str, bool | None]]:
    pairs: Iterable[Any] = evidence.items() if isinstance(evidence, Mapping) else evidence
    return [(str(atom), value) for atom, value, *_ in pairs]


class Formula(_Imitation):
    """Stands for each of ProbLog's formulas. The work is done when it is evaluated."""

    def __init__(self, model: Model, queries: list[str] | None, evidence: list[Any] | None) -> None:
        self._model, self._queries, self._evidence = model, queries, evidence

    @classmethod
    def create_from(
        cls,
        source: SimpleProgram | Formula | str,
        queries: Iterable[Term] | None = None,
        evidence: Iterable[tuple[Term, bool]] | None = None,
        **keywords: Any,
    ) -> Formula:
        _refuse_keywords(keywords, "propagate_evidence label_all avoid_name_clash keep_order")
        if isinstance(source, Formula):
            return source
        goals = None if queries is None else [str(query) for query in queries]
        return cls(_model_of(source), goals, None if evidence is None else _observed(evidence))

    createFrom = create_from

    def evaluate(
        self,
        *,
        evidence: Mapping[Term, bool | None] | None = None,
        keep_evidence: bool = False,
        **keywords: Any,
    ) -> dict[Term, float]:
        """Exact probabilities. As in ProbLog, `evidence` replaces the program's own."""
        _refuse_keywords(keywords)
        observed = self._evidence
        if evidence is not None:
            observed = _observed(evidence) + (observed or [] if keep_evidence else [])
        query = query_of(self._queries, observed)
        query.without_program_evidence = self._evidence is not None or (
            evidence is not None and not keep_evidence
        )
        answers = self._model._answer(query, {})
        _require_exact(answers)
        return {Term.from_string(atom): p for atom, p in answers.to_dict().items()}


def _require_exact(answers: Answers) -> None:
    if not (answers.exact and answers.complete):
        error = LimitError(
            "exact answers were not found in time; oddslog.Model.query gives guaranteed "
            "intervals, and takes more `effort`"
        )
        error.answers = answers
        raise error


def get_evaluatable(name: str | None = None, semiring: Any = None) -> type[Formula]:
    """Every kind of formula gives the same numbers, so `name` is ignored."""
    _refuse_keywords({"semiring": semiring})
    return Formula


def sample(
    model: SimpleProgram | str,
    n: int = 1,
    format: str = "str",
    *,
    as_evidence: bool = False,
    oneline: bool = False,
    **keywords: Any,
) -> Iterator[Any]:
    """`n` worlds given the evidence, or for 0 endlessly: each as text, or as a dict of Terms."""
    _refuse_keywords(keywords, "propagate_evidence progress")
    return _worlds(_model_of(model), n, format, as_evidence, " " if oneline else "\n")


def _worlds(model: Model, n: int, format: str, as_evidence: bool, gap: str) -> Iterator[Any]:
    term = functools.cache(Term.from_string)
    while True:
        # As in ProbLog, random.seed() makes the worlds repeat.
        for world in model.sample(n=n or 1000, seed=random.getrandbits(63)):
            if format != "str":
                yield {term(atom): holds for atom, holds in world.items()}
            elif as_evidence:
                yield gap.join(
                    f"evidence({term(a) if holds else ~term(a)})." for a, holds in world.items()
                )
            else:
                yield gap.join(f"{atom}." for atom, holds in world.items() if holds)
        if n:
            return


class LFIProblem(_Imitation):
    """What `run_lfi` returns last."""

    def __init__(self, program: str) -> None:
        self._program = program

    def get_model(self) -> str:
        return self._program


def run_lfi(
    program: SimpleProgram | str,
    examples: Iterable[Iterable[tuple[Term, bool | None]]],
    output_model: str | None = None,
    **keywords: Any,
) -> tuple[float, list[float], list[Term], int, LFIProblem]:
    """The log-likelihood, the weights, their atoms, the iterations, and the learned model."""
    ours = {"max_iter": "max_iter", "min_improv": "min_improv", "leakprob": "leak_probabilities"}
    ours["normalize"] = "normalize"
    _refuse_keywords(keywords, " ".join([*ours, "knowledge verbose propagate_evidence"]))
    given = {ours[name]: value for name, value in keywords.items() if name in ours}
    learned = _model_of(program).learn([_observed(example) for example in examples], **given)
    if output_model is not None:
        with open(output_model, "w", encoding="utf-8") as file:
            file.write(learned.program)
    weights = [parameter.value for parameter in learned.parameters]
    atoms = [Term.from_string(p.text.split("::", 1)[-1]) for p in learned.parameters]
    return learned.score, weights, atoms, learned.iterations, LFIProblem(learned.program)


def _module(name: str, **members: Any) -> types.ModuleType:
    """Lets `from oddslog.problog.NAME import ...` work as with ProbLog's package."""
    module = sys.modules[f"{__name__}.{name}"] = types.ModuleType(f"{__name__}.{name}")
    vars(module).update(members, __getattr__=__getattr__, __path__=[])
    return module


def __getattr__(name: str) -> NoReturn:
    if name.startswith("_"):
        raise AttributeError(name)
    _refuse(name)


__path__: list[str] = []
program = _module(
    "program", PrologString=PrologString, PrologFile=PrologFile, SimpleProgram=SimpleProgram
)
logic = _module("logic", Term=Term, Constant=Constant, Var=Var, Not=Not)
formula = _module("formula", LogicFormula=Formula, LogicDAG=Formula)
cnf_formula = _module("cnf_formula", CNF=Formula)
ddnnf_formula = _module("ddnnf_formula", DDNNF=Formula)
sdd_formula = _module("sdd_formula", SDD=Formula)
errors = _module("errors", ProbLogError=Error, InconsistentEvidenceError=EvidenceError)
tasks = _module("tasks", sample=_module("tasks.sample", sample=sample))
learning = _module("learning", lfi=_module("learning.lfi", run_lfi=run_lfi))
engine, evaluator, extern = map(_module, ["engine", "evaluator", "extern"])
