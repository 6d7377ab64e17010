"""Compiled queries, for evaluating and differentiating under many weights."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oddslog import _core
from oddslog._call import Option, calling
from oddslog._errors import Location, UsageError


@dataclass(frozen=True, slots=True)
class Parameter:
    """A number in the input that weights a fact, a row, a rule or an alternative.

    `text` is the fact or the head. The alternatives of one disjunction share their `group`.
    """

    text: str
    location: Location | None
    group: int
    value: float


class Circuit:
    """The exact answers to a query as a function of its parameters.

    Weights have the shape (batch, parameters); there may be several batch axes, or none. Each is
    from 0 to 1, and those of one group add up to 1 at most.
    """

    def __init__(self, circuit: _core.Circuit, options: Mapping[str, Option]) -> None:
        self._circuit = circuit
        self._options = options

    @cached_property
    def parameters(self) -> list[Parameter]:
        """What each column of the weights stands for."""
        return self._circuit.parameters()

    @cached_property
    def answers(self) -> list[str]:
        """The atom of each column of the result."""
        return self._circuit.answers()

    @property
    def weights(self) -> NDArray[np.float64]:
        """The parameters' values in the model, as a new array of shape (parameters,)."""
        return np.array([parameter.value for parameter in self.parameters], dtype=np.float64)

    def evaluate(self, weights: ArrayLike, **options: Option) -> NDArray[np.float64]:
        """(batch, parameters) -> (batch, answers)"""
        batch, rows = self._weight_rows(weights)
        with calling({**self._options, **options}) as call:
            return self._circuit.evaluate(call, rows).reshape(*batch, len(self.answers))

    def gradient(
        self, weights: ArrayLike, upstream: ArrayLike, **options: Option
    ) -> NDArray[np.float64]:
        """The derivatives of the answers' sum, weighted by `upstream`.

        (batch, parameters), (batch, answers) -> (batch, parameters)
        """
        batch, rows = self._weight_rows(weights)
        upstream_batch, upstream_rows = _as_matrix("upstream", upstream, len(self.answers))
        if upstream_batch != batch:
            raise UsageError(f"weights have the batch shape {batch}, upstream {upstream_batch}")
        with calling({**self._options, **options}) as call:
            gradient = self._circuit.gradient(call, rows, upstream_rows)
        return gradient.reshape(*batch, len(self.parameters))

    def _weight_rows(
        self, weights: ArrayLike, rounding: float = 0
    ) -> tuple[tuple[int, ...], NDArray[np.float64]]:
        """As `_as_matrix`. A group that exceeds 1 only by rounding is scaled to 1."""
        if getattr(weights, "dtype", None) == np.float16:
            rounding = float(np.finfo(np.float16).eps)
        batch, rows = _as_matrix("weights", weights, len(self.parameters))
        if rounding and self.parameters:
            groups = np.unique([p.group for p in self.parameters], return_inverse=True)[1]
            sums = np.zeros_like(rows)
            np.add.at(sums.T, groups, rows.T)
            sums = sums[:, groups]
            rows = rows / np.where((sums > 1) & (sums <= 1 + 2 * rounding), sums, 1)
        return batch, rows

    def __getstate__(self) -> dict[str, object]:
        return {"_circuit": self._circuit, "_options": self._options}

    def __deepcopy__(self, memo: object) -> "Circuit":
        return self  # It never changes. This makes a copy of a network cheap.

    def __repr__(self) -> str:
        return f"<oddslog.Circuit: {len(self.parameters)} parameters, {len(self.answers)} answers>"


def _as_matrix(
    name: str, values: ArrayLike, columns: int
) -> tuple[tuple[int, ...], NDArray[np.float64]]:
    """The batch axes, and the values with those axes flattened into one."""
    array = np.asarray(values, dtype=np.float64, order="C")
    if array.shape[-1:] != (columns,):
        raise UsageError(f"{name} must have the shape (batch, {columns}), not {array.shape}")
    return array.shape[:-1], array.reshape(math.prod(array.shape[:-1]), columns)
