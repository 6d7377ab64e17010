"""Finds and reads Parquet and Arrow files, which the engine leaves to PyArrow."""

import csv
import os
import re
from typing import Any

import numpy as np

from oddslog._errors import InputError, Location, UnsupportedError

_ARROW_SUFFIXES = (".parquet", ".pq", ".arrow", ".arrows", ".feather", ".ipc")
_TEXT_SUFFIXES = (".tsv", ".csv", ".facts")


def sort_sources(sources: list[str]) -> tuple[list[str], list[str]]:
    """Of arguments of --facts, those for PyArrow and those for the engine. A folder can be both."""
    arrow, others = [], []
    for source in sources:
        path = _path_in(source)
        if _format(path):
            arrow.append(source.rstrip("/"))
            continue
        names = sorted(os.listdir(path)) if path == source and os.path.isdir(path) else []
        names = [name for name in names if not name.startswith((".", "_"))]
        found = [os.path.join(path, n) for n in names if n.lower().endswith(_ARROW_SUFFIXES)]
        arrow += found
        if not found or any(suffix in name.lower() for name in names for suffix in _TEXT_SUFFIXES):
            others.append(source)
    return arrow, others


def read_columns(source: str, chosen: list[str], text: list[str]) -> list[tuple[str, object]]:
    """The columns of one source as `_core` takes them. The lists are those of the two flags."""
    path = _path_in(source)
    table = _read(path)
    stem = os.path.splitext(os.path.basename(path))[0]
    predicate = stem if path == source else re.sub(r"/\d+$", "", source.partition("=")[0])
    wanted = {
        name.strip().lower() for names in csv.reader(_lists(predicate, chosen)) for name in names
    }
    as_text = {name.lower() for name in _lists(predicate, text)}
    columns: list[tuple[str, object]] = []
    for number, (name, values) in enumerate(zip(table.column_names, table.columns, strict=True), 1):
        keys = {name.lower(), str(number)}
        if wanted and not wanted & keys:  # It may have gaps, or a type that no fact can have.
            values = np.zeros(len(table), np.int64)
        columns.append(
            (name, values.cast("string") if as_text & keys and hasattr(values, "cast") else values)
        )
    return columns


def _lists(predicate: str, arguments: list[str]) -> list[str]:
    return [each[len(predicate) + 1 :] for each in arguments if each.startswith(f"{predicate}:")]


def _path_in(source: str) -> str:
    return source if os.path.exists(source) else source.partition("=")[2] or source


def _format(path: str) -> str | None:
    if os.path.isdir(path):  # As Spark writes a table.
        return "parquet" if path.rstrip("/").lower().endswith(".parquet") else None
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return None
    with open(path, "rb") as file:
        start = file.read(8)
    formats = {b"PAR1\x15": "parquet", b"ARROW1\0\0": "file", b"\xff\xff\xff\xff": "stream"}
    return next((name for magic, name in formats.items() if start.startswith(magic)), None)


def _read(path: str) -> Any:
    where = Location(path, 0, 0)
    try:
        import pyarrow
        import pyarrow.ipc
        import pyarrow.parquet
    except ModuleNotFoundError as error:
        message = "Parquet and Arrow files need PyArrow: pip install pyarrow"
        raise UnsupportedError(f"{path}: {message}", message, where) from error
    try:
        if (kind := _format(path)) in ("file", "stream"):
            table = (pyarrow.ipc.open_file if kind == "file" else pyarrow.ipc.open_stream)(
                path
            ).read_all()
        else:
            table = pyarrow.parquet.read_table(path)
    except (pyarrow.ArrowException, OSError) as error:
        message = f"cannot read the file: {error}"
        raise InputError(f"{path}: {message}", message, where) from error
    # pandas stores its index last. A named one comes first here, as in its CSV files.
    index = [
        n
        for n in (table.schema.pandas_metadata or {}).get("index_columns", [])
        if n in table.column_names
    ]
    names = [*index, *(name for name in table.column_names if name not in index)]
    return (
        table.select([n for n in names if not n.startswith("__index_level_")]) if index else table
    )
