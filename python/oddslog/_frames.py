"""Takes data frames and rows apart into columns, with no Python loop over rows."""

import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from oddslog._errors import InputError, Location, UsageError


def split_columns(
    predicate: str, table: Any, probability: str | int | None
) -> tuple[list[tuple[str, object]], int | None]:
    """Each column's name and values as `_core` takes them, and the probability's position."""
    names, columns = _names_and_columns(predicate, table)
    if not columns:
        return [], None
    labels = names or [str(i + 1) for i in range(len(columns))]
    named = [(str(name), _values(column)) for name, column in zip(labels, columns, strict=True)]
    return named, _position(probability, names, len(columns))


def _names_and_columns(predicate: str, table: Any) -> tuple[list[Any], list[Any]]:
    if hasattr(table, "iloc") and hasattr(table, "columns"):  # pandas
        return list(table.columns), [column for _, column in table.items()]
    if hasattr(table, "get_columns"):  # Polars
        return table.columns, table.get_columns()
    if hasattr(table, "column_names") and hasattr(table, "columns"):  # Arrow
        return table.column_names, table.columns
    if isinstance(table, Mapping):
        if any(isinstance(c, str | bytes) or not isinstance(c, Iterable) for c in table.values()):
            raise UsageError("a dict must hold a list for each column; one row is [{...}]")
        return list(table), list(table.values())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return list(table.dtype.names), [table[name] for name in table.dtype.names]
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return [], list(table.T)
    if hasattr(table, "__array__") and len(getattr(table, "shape", [table])) == 1:
        return [], [table]
    if hasattr(table, "__arrow_c_stream__"):
        import pyarrow

        return _names_and_columns(predicate, pyarrow.table(table))
    if isinstance(table, str | bytes | os.PathLike) or not isinstance(table, Iterable):
        raise UsageError(
            f"add_facts takes a data frame or rows, not {type(table).__name__}; "
            "add_tables reads files"
        )
    return _transpose(predicate, list(table))


def _transpose(predicate: str, rows: list[Any]) -> tuple[list[Any], list[Any]]:
    kinds = set(map(type, rows))
    scalars = {kind for kind in kinds if issubclass(kind, str) or not hasattr(kind, "__len__")}
    if scalars == kinds:
        return [], [rows] if rows else []
    by_name = isinstance(rows[0], Mapping)
    try:
        if scalars or len(set(map(len, rows))) > 1:
            raise LookupError
        keys = list(rows[0]) if by_name else range(len(rows[0]))
        columns = [tuple(map(operator.itemgetter(key), rows)) for key in keys]
    except (LookupError, TypeError):
        raise _unlike_row(predicate, rows) from None
    if not columns:
        raise UsageError("a row needs at least one column")
    return list(keys if by_name else getattr(rows[0], "_fields", [])), columns


def _unlike_row(predicate: str, rows: list[Any]) -> InputError:
    def shape(row: Any) -> object:
        if isinstance(row, Mapping):
            return set(row)
        return len(row) if hasattr(row, "__getitem__") and not isinstance(row, str) else None

    number = next((i for i, row in enumerate(rows) if shape(row) != shape(rows[0])), 0)
    where = Location(f"<{predicate}>", number + 1, 0)
    message = f"the rows must be tuples or dicts with the same columns, but one is {rows[number]!r}"
    return InputError(f"{where}: {message}", message, where)


def _values(column: Any) -> object:
    if not hasattr(column, "__array__"):
        return tuple(column)
    # NumPy would put some value in the place of a missing one. As None, it is reported.
    if getattr(column, "null_count", 0) and hasattr(column, "to_pylist"):
        return tuple(column.to_pylist())
    if np.ma.is_masked(column):
        return tuple(column.tolist())
    array = np.asarray(column)
    if array.ndim == 1 and array.dtype.kind in "iu" and array.dtype != np.uint64:
        return np.ascontiguousarray(array, dtype=np.int64)
    if array.ndim == 1 and array.dtype.kind == "f":
        # Through text, a float32 that prints as 0.1 becomes the program's 0.1.
        return np.ascontiguousarray(array.astype(str) if array.itemsize < 8 else array, np.float64)
    # A list would turn nanoseconds into integers. As they are, dates are refused by their type.
    return tuple(array if array.dtype.kind in "mM" else array.tolist())


def _position(probability: str | int | None, names: list[Any], width: int) -> int | None:
    if probability is None:
        return None
    if probability in names:
        return names.index(probability)
    if isinstance(probability, str) and not names:
        return width - 1
    if type(probability) is int and -width <= probability < width:
        return probability % width
    raise UsageError(
        f"probability={probability!r} is none of the columns {names or [*range(width)]}"
    )
