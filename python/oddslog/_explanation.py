"""Why answers hold: their proofs, and the probabilities that they are most sensitive to."""

import html
from dataclasses import dataclass
from typing import Literal

from oddslog import _core
from oddslog._answers import Answers
from oddslog._call import calling
from oddslog._errors import Location


@dataclass(frozen=True, slots=True)
class Step:
    """A node of a proof tree. Its parent is the nearest earlier step of less `depth`."""

    kind: Literal["derived", "fact", "choice", "always", "negated", "repeated"]
    depth: int
    text: str
    probability: float
    location: Location | None


@dataclass(frozen=True, slots=True)
class Proof:
    """One way to derive `atom`.

    `probability` is that of all its facts and choices together, before any evidence. If it
    `assumes_negation`, it also needs derived atoms to fail, and that is only an upper bound.
    """

    atom: str
    probability: float
    assumes_negation: bool
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """The derivative of `atom`'s probability by that of `text`; sampled unless `exact`."""

    atom: str
    text: str
    location: Location | None
    probability: float
    derivative: float
    exact: bool


class Explanation:
    """It prints as `oddslog explain` does.

    `proofs` and `sensitivities` are in the order of the `answers`, and then the largest first.
    """

    def __init__(self, explanation: _core.Explanation) -> None:
        self._explanation = explanation
        self.answers = Answers(explanation.answers())
        self.proofs, self.sensitivities = explanation.reasons()

    def to_dot(self) -> str:
        """The lineage of the answers as a Graphviz digraph."""
        with calling({}) as call:
            return self._explanation.dot(call)

    def __repr__(self) -> str:
        return self._explanation.text().rstrip("\n")

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"
