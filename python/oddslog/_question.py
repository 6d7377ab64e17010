"""Turns the goals, evidence and bindings of a call into a query of the engine."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from oddslog import _core
from oddslog._call import texts
from oddslog._errors import UsageError
from oddslog._frames import split_columns

Goals: TypeAlias = str | Iterable[str] | None
Evidence: TypeAlias = (
    Mapping[str, bool | None] | str | Iterable[str | tuple[str, bool | None]] | None
)
Question: TypeAlias = Callable[[], _core.Query]
"""Makes a query. It can be called again, and pickled for another process."""


def question_of(goal: Goals, evidence: Evidence, bind: Any = None) -> Question:
    goals = texts(goal)
    if goal is not None and not goals:
        raise UsageError("the list of goals is empty")
    if isinstance(bind, Mapping):
        bind = _with_single_values_repeated(bind)
    return partial(_make_query, goals, _observations(evidence), bind)


def query_of(goal: Goals, evidence: Evidence, bind: Any = None) -> _core.Query:
    return question_of(goal, evidence, bind)()


def is_truth_value(value: object) -> bool:
    return isinstance(value, int | float | np.bool_ | np.number) and value in (True, False)


def _make_query(goals: list[str], evidence: list[str], bind: Any) -> _core.Query:
    query = _core.Query(goals, evidence)
    if bind is not None:
        query.bind(split_columns("bind", bind, None)[0])
    return query


def _with_single_values_repeated(bind: Mapping[str, Any]) -> dict[str, Any]:
    columns: dict[str, Any] = {
        name: values if hasattr(values, "__len__") else list(values)
        for name, values in bind.items()
        if isinstance(values, Iterable) and not isinstance(values, str)
    }
    rows = max(map(len, columns.values()), default=1)
    return {name: columns[name] if name in columns else [bind[name]] * rows for name in bind}


def _observations(evidence: Evidence) -> list[str]:
    if evidence is not None and hasattr(evidence, "items"):
        evidence = evidence.items()
    given = [evidence] if isinstance(evidence, str) else evidence or []
    return [text for text in map(_literal, given) if text is not None]


def _literal(observation: str | tuple[str, bool | None]) -> str | None:
    if isinstance(observation, str):
        return observation
    atom, value = observation
    if value is None:
        return None
    if not is_truth_value(value):
        raise UsageError(f"the evidence for {atom} must be True, False or None, not {value!r}")
    return atom if value else f"\\+ {atom}"
