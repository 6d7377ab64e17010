"""A probabilistic Datalog engine for ProbLog programs.

>>> import oddslog
>>> model = oddslog.Model("0.3::rain. 0.5::sprinkler. wet :- rain ; sprinkler.")
>>> round(model.query("rain", evidence={"wet": True})["rain"].probability, 4)
0.4615
"""

import importlib
import typing

from oddslog._answers import Answer, Answers, Sampled
from oddslog._circuit import Circuit, Parameter
from oddslog._core import version as _version
from oddslog._errors import (
    Error,
    EvidenceError,
    InputError,
    InputWarning,
    LimitError,
    Location,
    UnsupportedError,
    UsageError,
)
from oddslog._explanation import Explanation, Proof, Sensitivity, Step
from oddslog._model import Model
from oddslog._modes import Learned, Optimum, Samples

__version__: str = _version

__all__ = [
    "Answer",
    "Answers",
    "Circuit",
    "Error",
    "EvidenceError",
    "Explanation",
    "InputError",
    "InputWarning",
    "Learned",
    "LimitError",
    "Location",
    "Model",
    "Optimum",
    "Parameter",
    "Proof",
    "Sampled",
    "Samples",
    "Sensitivity",
    "Step",
    "UnsupportedError",
    "UsageError",
]

for _name in __all__:  # Tracebacks and pickles show the public names.
    globals()[_name].__module__ = __name__

if typing.TYPE_CHECKING:
    from oddslog import torch as torch
else:

    def __getattr__(name: str) -> object:
        if name == "torch":  # Optional, and slow to import.
            try:
                return importlib.import_module("oddslog.torch")
            except ModuleNotFoundError as error:
                raise AttributeError(str(error)) from error
        raise AttributeError(f"module 'oddslog' has no attribute {name!r}")
