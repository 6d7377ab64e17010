"""Notes how a model on a database was made, so that other processes can make it too."""

from __future__ import annotations

import pathlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from oddslog import _core

_CHANGES = ("add_", "load_", "remove_", "replace_")
_MOST_BYTES = 16 << 20  # More facts than this belong in the database.


@dataclass
class Recipe:
    """The calls that changed a model, pickled at once, since their arguments may change later."""

    steps: list[bytes] = field(default_factory=list)
    size: int = 0
    fingerprint: str = ""

    def make(self, call: _core.Call) -> _core.Model:
        model = _core.Model()
        for name, arguments in map(pickle.loads, self.steps):
            getattr(model, name)(call, *map(_thawed, arguments))
        if model.fingerprint(call) != self.fingerprint:
            raise RuntimeError("a worker finds other files, or another version of the database")
        return model


class RecordingModel:
    """Stands for a `_core.Model`. It has a `recipe` if the first thing it got was a database."""

    def __init__(self) -> None:
        self._model = _core.Model()
        self.recipe: Recipe | None = Recipe()

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method: Callable[..., Any] = getattr(self._model, name)
        if self.recipe is None or not name.startswith(_CHANGES):
            return method

        def change(call: _core.Call, *arguments: Any) -> Any:
            result = method(call, *arguments)
            self._note(name, arguments, self._model.fingerprint(call))
            return result

        return change

    def _note(self, name: str, arguments: tuple[Any, ...], fingerprint: str) -> None:
        recipe, self.recipe = self.recipe, None
        if recipe is None or not fingerprint:
            return
        if name == "add_program_file":  # Workers need not have the file.
            with suppress(OSError, UnicodeError):
                text = pathlib.Path(arguments[0]).read_text("utf-8")
                name, arguments = "add_program", (text, arguments[0])
        recipe.steps.append(pickle.dumps((name, [_frozen(each) for each in arguments])))
        recipe.size += len(recipe.steps[-1])
        recipe.fingerprint = fingerprint
        self.recipe = recipe if recipe.size <= _MOST_BYTES else None


class _LoadFields(dict[str, object]):
    """A `_core.LoadOptions` that can be pickled."""


def _frozen(argument: object) -> object:
    if not isinstance(argument, _core.LoadOptions):
        return argument
    return _LoadFields({name: getattr(argument, name) for name in dir(argument) if name[0] != "_"})


def _thawed(argument: object) -> object:
    if not isinstance(argument, _LoadFields):
        return argument
    how = _core.LoadOptions()
    for name, value in argument.items():
        setattr(how, name, value)
    return how
