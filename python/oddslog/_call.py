"""Turns keywords into the options of one call, and shows the call's remarks afterwards."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TypeAlias

from oddslog import _core

Option: TypeAlias = str | int | float | None
"""The value of the flag of the same name; None is its default."""


@contextmanager
def calling(options: Mapping[str, Option], stacklevel: int = 4) -> Iterator[_core.Call]:
    """The default `stacklevel` blames whoever called the function that holds the `with`."""
    given = {name.replace("_", "-"): value for name, value in options.items() if value is not None}
    quiet, stats = given.pop("quiet", False), given.pop("stats", False)
    call = _core.Call({name: _flag_text(value) for name, value in given.items()})
    try:
        yield call
    finally:
        for phase, seconds, detail in call.statistics if stats else []:
            time = f"{seconds:.3f} s" if seconds >= 0 else ""
            print(f"{phase:<10} {time:>10}  {detail}", file=sys.stderr)
        for warning in [] if quiet else call.warnings:
            warnings.warn(warning, stacklevel=stacklevel)


def _flag_text(value: Option) -> str:
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
