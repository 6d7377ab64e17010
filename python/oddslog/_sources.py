"""Adds files and frames to a model of the engine, in the order that they need."""

import csv
import io
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from oddslog import _core
from oddslog._call import Option, Paths, calling, texts, warn
from oddslog._errors import UsageError
from oddslog._files import read_columns, sort_sources
from oddslog._frames import doubt_of_index, split_columns

Facts: TypeAlias = Paths | Mapping[str, Any]
Columns: TypeAlias = str | Iterable[str] | Mapping[str, Iterable[str | int]]


def load_options(
    header: bool | None = None,
    text: str | Iterable[str] = (),
    columns: Columns = (),
    encoding: str = "",
    confidence_property: str = "",
    list_skipped_axioms: bool = False,
) -> _core.LoadOptions:
    if isinstance(columns, Mapping):
        columns = [f"{predicate}:{_csv_row(names)}" for predicate, names in columns.items()]
    how = _core.LoadOptions()
    how.header, how.text, how.columns = header, texts(text), texts(columns)
    how.encoding, how.confidence_property = encoding or "", confidence_property
    how.list_skipped_axioms = list_skipped_axioms
    return how


def frame_columns(
    predicate: str, table: Any, probability: str | int | None, options: Mapping[str, Option]
) -> tuple[list[tuple[str, object]], int | None]:
    """As `split_columns`, with a warning if the table's index seems to hold data."""
    if not options.get("quiet") and (doubt := doubt_of_index(predicate, table)):
        warn(doubt)
    return split_columns(predicate, table, probability)


def register_tables(
    model: _core.Model, call: _core.Call, sources: list[str], how: _core.LoadOptions
) -> None:
    arrow, others = sort_sources(sources)
    model.add_tables(call, others, how)
    for source in arrow:
        model.add_table(call, source, read_columns(source, how.columns, how.text), how)


@contextmanager
def with_data(
    model: _core.Model,
    facts: Facts,
    graph: Paths,
    how: _core.LoadOptions,
    options: Mapping[str, Option],
) -> Iterator[None]:
    """Gives a new model its data. The body of the `with` adds the program.

    A database comes before the program, since only then is it read in place. So do the graphs'
    prefixes, which the program may use. Tables follow the program, which decides their arities.
    """
    sources, frames = _paths_and_frames(facts)
    graphs = texts(graph)
    with calling(options) as call:
        if database := next(filter(_core.is_database, sources), None):
            sources.remove(database)
            model.add_tables(call, [os.path.abspath(database)], load_options())
        model.add_graph_prefixes(call, graphs, how)
    yield
    with calling(options) as call:
        model.add_graph(call, graphs, how)
        for predicate, table in frames.items():
            # As a file would be added: if the program does not use it, a query decides its arity.
            if columns := frame_columns(predicate, table, None, options)[0]:
                model.add_table(call, f"{predicate}=<{predicate}>", columns, how)
            else:
                model.add_facts(call, predicate, [], None)
        register_tables(model, call, sources, how)  # `how` is also for csv_load.
        if sources or frames:
            model.load_tables(call)


def _paths_and_frames(facts: Facts) -> tuple[list[str], dict[str, Any]]:
    if hasattr(facts, "columns"):
        raise UsageError('a data frame needs a predicate, as in facts={"edge": frame}')
    if not isinstance(facts, Mapping):
        return texts(facts), {}
    paths = {name: table for name, table in facts.items() if isinstance(table, str | os.PathLike)}
    frames = {name: table for name, table in facts.items() if name not in paths}
    return [f"{name}={os.fspath(path)}" for name, path in paths.items()], frames


def _csv_row(cells: Iterable[str | int]) -> str:
    if isinstance(cells, str):
        return cells
    csv.writer(row := io.StringIO(), lineterminator="").writerow(cells)
    return row.getvalue()
