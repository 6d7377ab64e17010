"""Takes data frames and rows apart into columns, with no Python loop over rows."""

import datetime
import numbers
import operator
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from oddslog import _core
from oddslog._errors import InputError, InputWarning, Location, UsageError


def split_columns(
    predicate: str, table: Any, probability: str | int | None
) -> tuple[list[tuple[str, object]], int | None]:
    """Each column's name and values as `_core` takes them, and the probability's position."""
    names, columns = names_and_columns(predicate, table)
    if not columns:
        return [], None
    labels = names or [str(i + 1) for i in range(len(columns))]
    named = [(str(name), _values(column)) for name, column in zip(labels, columns, strict=True)]
    return named, _position(probability, names, len(columns))


def doubt_of_index(predicate: str, table: Any) -> InputWarning | None:
    """A warning if a pandas table has an index that seems to hold data."""
    if not hasattr(table, "iloc"):
        return None
    index, columns = table.index, getattr(table, "columns", [getattr(table, "name", None)])
    if (
        all(
            name in columns if name is not None else index.dtype.kind in "iu"
            for name in index.names
        )
        or index.empty
    ):
        return None
    where = Location(f"<{predicate}>", 0, 0)
    message = "the table's index is not read"
    hint = "reset_index() makes it a column, and reset_index(drop=True) removes it"
    return InputWarning(f"{where}: {message}\nhint: {hint}", message, where, hint)


def plain_value(cell: Any) -> object:
    """A bool, int, float or str for a value of another type; None if missing; else the value."""
    if type(cell).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(cell, np.datetime64):
        # With nanoseconds, item() would give an integer.
        micro = cell.astype("datetime64[us]")
        return plain_value(micro.item()) if micro == cell or np.isnat(cell) else str(cell)
    if isinstance(cell, datetime.datetime):
        if cell.utcoffset() is not None:
            return cell.astimezone(datetime.timezone.utc).isoformat()
        return cell.isoformat().removesuffix("T00:00:00")  # pandas has no other dates.
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, np.floating):
        return float(str(cell))  # So a float32 that prints as 0.1 becomes the program's 0.1.
    if isinstance(cell, np.timedelta64):
        return cell
    if isinstance(cell, np.integer | np.bool_):
        return cell.item()
    return float(cell) if isinstance(cell, Decimal | numbers.Real) else cell


def _is_arrow(data: Any) -> bool:
    """pandas offers all its data as Arrow, but would have to convert most of it first."""
    if hasattr(data, "iloc") and getattr(data.dtype, "storage", None) != "pyarrow":
        return False
    if str(getattr(data, "dtype", "")) == "Object":  # Of Polars: addresses.
        return False
    return hasattr(data, "__arrow_c_stream__") or hasattr(data, "__arrow_c_array__")


def names_and_columns(predicate: str, table: Any) -> tuple[list[Any], list[Any]]:
    if hasattr(table, "iloc") and hasattr(table, "columns"):  # pandas
        return list(table.columns), [column for _, column in table.items()]
    if hasattr(table, "get_columns"):  # Polars
        return table.columns, table.get_columns()
    if hasattr(table, "column_names") and hasattr(table, "columns"):  # PyArrow
        return table.column_names, table.columns
    if hasattr(table, "collect") and hasattr(table, "collect_schema"):  # A lazy frame
        return names_and_columns(predicate, table.collect())
    if _is_arrow(table):
        read = _core.arrow_columns(f"<{predicate}>", table)
        return [column.name for column in read] if [c.name for c in read] != ["1"] else [], read
    if isinstance(table, Mapping):
        # The items of a dict are its keys, and those of a set have no order.
        no_lists = (
            (str, bytes, Mapping, set, frozenset) if len(table) > 1 else (str, bytes, Mapping)
        )
        if any(isinstance(c, no_lists) or not isinstance(c, Iterable) for c in table.values()):
            raise UsageError(
                "a dict must hold a list for each column, as to_dict('list') gives; "
                "one row is [{...}]"
            )
        return list(table), list(table.values())
    if isinstance(table, np.ndarray) and table.dtype.names:
        return list(table.dtype.names), [table[name] for name in table.dtype.names]
    if isinstance(table, np.ndarray) and table.ndim == 2:
        return [], list(table.T)
    if hasattr(table, "__array__") and len(getattr(table, "shape", [table])) == 1:
        return [], [table]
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
    if isinstance(column, _core.Column) or _is_arrow(column):
        return column
    if not hasattr(column, "__array__"):
        return tuple(column)
    # NumPy would put some value in the place of a missing one. As None, it is reported.
    if np.ma.is_masked(column):
        return tuple(column.tolist())
    array = np.asarray(column)
    if array.ndim == 1 and array.dtype.kind in "iu" and array.dtype != np.uint64:
        return np.ascontiguousarray(array, dtype=np.int64)
    if array.ndim == 1 and array.dtype.kind == "f":
        # Through text, a float32 that prints as 0.1 becomes the program's 0.1.
        return np.ascontiguousarray(array.astype(str) if array.itemsize < 8 else array, np.float64)
    # A list would turn nanoseconds into integers.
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
