"""A program and its facts."""

from __future__ import annotations

import csv
import io
import operator
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import numpy as np

from oddslog import _core
from oddslog._answers import Answers
from oddslog._call import Option, calling, warn
from oddslog._circuit import Circuit
from oddslog._errors import LimitError, UsageError
from oddslog._explanation import Explanation
from oddslog._files import read_columns, sort_sources
from oddslog._frames import doubt_of_index, split_columns
from oddslog._modes import (
    Learned,
    Optimum,
    Samples,
    examples_of,
    learned_of,
    optimum_of,
    samples_of,
)
from oddslog._recipe import RecordingModel

if TYPE_CHECKING:
    from distributed import Client

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
Facts: TypeAlias = Paths | Mapping[str, Any]
Columns: TypeAlias = str | Iterable[str] | Mapping[str, Iterable[str | int]]
Goals: TypeAlias = str | Iterable[str] | None
Evidence: TypeAlias = (
    Mapping[str, bool | None] | str | Iterable[str | tuple[str, bool | None]] | None
)


class Model:
    """A program in ProbLog syntax and its facts, which keep their indexes between queries.

    Options are keywords with the names of the command's flags, such as `method="exact"` or
    `timeout=5`. Those given to the model are the defaults of its calls. Calls release the GIL and
    stop on Ctrl-C; those of several threads take turns. A model stays usable after an error.
    """

    def __init__(
        self,
        text: str = "",
        *,
        facts: Facts = (),
        graph: Paths = (),
        header: bool | None = None,
        confidence_property: str = "",
        list_skipped_axioms: bool = False,
        columns: Columns = (),
        encoding: str = "",
        **options: Option,
    ) -> None:
        self._model = _new_core_model()
        self._options = options
        facts = self._open_database(facts)
        how = _load_options(header, (), columns, encoding, confidence_property, list_skipped_axioms)
        graphs = self._declare_prefixes(graph, how)
        self.add_program(text)
        self._add_data(facts, graphs, how)

    @classmethod
    def from_files(
        cls,
        *paths: Path,
        facts: Facts = (),
        graph: Paths = (),
        header: bool | None = None,
        text: str | Iterable[str] = (),
        confidence_property: str = "",
        list_skipped_axioms: bool = False,
        columns: Columns = (),
        encoding: str = "",
        **options: Option,
    ) -> Model:
        """Reads the files as one program, and then the data, as the flags of these names do."""
        model = cls()
        model._model, model._options = _new_core_model(), options
        facts = model._open_database(facts)
        model.add_program("")
        how = _load_options(
            header, text, columns, encoding, confidence_property, list_skipped_axioms
        )
        graphs = model._declare_prefixes(graph, how)
        with calling(options) as call:
            for path in paths:
                model._model.add_program_file(call, os.fspath(path), how)
        model._add_data(facts, graphs, how)
        model._add_tables([], how, {})  # Those of csv_load and sqlite_load.
        return model

    def _open_database(self, facts: Facts) -> Facts:
        """Returns the other sources. Only a database that comes first is read in place."""
        if isinstance(facts, Mapping) or hasattr(facts, "columns"):
            return facts
        sources = _texts(facts)
        if first := next(filter(_core.is_database, sources), None):
            sources.remove(first)
            with calling(self._options) as call:
                self._model.add_tables(call, [os.path.abspath(first)], _core.LoadOptions())
        return sources

    def _declare_prefixes(self, graph: Paths, how: _core.LoadOptions) -> list[str]:
        graphs = _texts(graph)
        with calling(self._options) as call:
            self._model.add_graph_prefixes(call, graphs, how)
        return graphs

    def _add_data(self, facts: Facts, graphs: list[str], how: _core.LoadOptions) -> None:
        with calling(self._options) as call:
            self._model.add_graph(call, graphs, how)
        if hasattr(facts, "columns"):
            raise UsageError('a data frame needs a predicate, as in facts={"edge": frame}')
        sources = [] if isinstance(facts, Mapping) else _texts(facts)
        for predicate, table in facts.items() if isinstance(facts, Mapping) else []:
            if isinstance(table, str | os.PathLike):
                sources.append(f"{predicate}={os.fspath(table)}")
            else:
                self._add_frame(predicate, table, how)
        if sources or isinstance(facts, Mapping):
            self._add_tables(sources, how, {})

    def _add_frame(self, predicate: str, table: Any, how: _core.LoadOptions) -> None:
        """As a file would be added: if the program does not use it, a query decides its arity."""
        columns, _ = self._split(predicate, table, None, {})
        if not columns:
            return self.add_facts(predicate, [])
        with calling(self._options) as call:
            self._model.add_table(call, f"{predicate}=<{predicate}>", columns, how)

    def _split(
        self, predicate: str, table: Any, probability: str | int | None, options: dict[str, Option]
    ) -> tuple[list[tuple[str, object]], int | None]:
        if (doubt := doubt_of_index(predicate, table)) and not (self._options | options).get(
            "quiet"
        ):
            warn(doubt)
        return split_columns(predicate, table, probability)

    def _add_tables(
        self, sources: list[str], how: _core.LoadOptions, options: dict[str, Option]
    ) -> None:
        arrow, others = sort_sources(sources)
        with calling(self._options | options) as call:
            self._model.add_tables(call, others, how)
            for source in arrow:
                self._model.add_table(
                    call, source, read_columns(source, how.columns, how.text), how
                )
            self._model.load_tables(call)

    def add_program(self, text: str, **options: Option) -> None:
        """Adds clauses; after an error, none of them."""
        if isinstance(text, os.PathLike) or (text.endswith(".pl") and os.path.isfile(text)):
            raise UsageError(f"{text} is a file, not a program's text; Model.from_files reads it")
        with calling(self._options | options) as call:
            self._model.add_program(call, text, "<text>")

    def add_facts(
        self,
        predicate: str,
        table: Any,
        probability: str | int | None = None,
        *,
        replace: bool = False,
        **options: Option,
    ) -> None:
        """Adds a fact for each row; after an error, none of them.

        `table` is a pandas, Polars or Arrow table, a dict of columns, or rows. A `str` in it is the
        atom with exactly that text. `probability` is the name or the position of that column.
        Without it, the program's use of `predicate` decides, as for a table in a file. With
        `replace`, the facts that have the arguments of a row are removed first.
        """
        columns, position = self._split(predicate, table, probability, options)
        with calling(self._options | options) as call:
            add = self._model.replace_facts if replace else self._model.add_facts
            add(call, predicate, columns, position)

    def remove_facts(self, predicate: str, table: Any, **options: Option) -> int:
        """Removes the facts that have the arguments of a row, all or none. Returns their number."""
        columns, _ = self._split(predicate, table, None, options)
        with calling(self._options | options) as call:
            return self._model.remove_facts(call, predicate, columns)

    def save(self, path: Path, **options: Option) -> None:
        """Writes all ground facts, and the axioms of graphs, as a new database."""
        with calling(self._options | options) as call:
            self._model.save(call, os.fspath(path))

    def add_tables(
        self,
        *sources: Path,
        header: bool | None = None,
        text: str | Iterable[str] = (),
        columns: Columns = (),
        encoding: str = "",
        **options: Option,
    ) -> None:
        """Reads what `--facts` takes, and Parquet and Arrow files."""
        self._add_tables(_texts(sources), _load_options(header, text, columns, encoding), options)

    def add_graph(
        self,
        *files: Path,
        confidence_property: str = "",
        list_skipped_axioms: bool = False,
        encoding: str = "",
        **options: Option,
    ) -> None:
        """Reads the files as one RDF graph, as `--graph` does."""
        how = _load_options(None, (), (), encoding, confidence_property, list_skipped_axioms)
        with calling(self._options | options) as call:
            self._model.add_graph(call, _texts(files), how)

    def add_triples(
        self,
        table: Any,
        probability: str | int | None = None,
        *,
        header: bool | None = None,
        **options: Option,
    ) -> None:
        """Adds `relation(subject, object)` for each row of subject, relation and object.

        `table` is a path, as for `--triples`, or anything that `add_facts` takes. A fourth column
        is the probability.
        """
        if not isinstance(table, str | os.PathLike):
            columns, position = split_columns("triples", table, probability)
            with calling(self._options | options) as call:
                self._model.add_triples(call, columns, position)
            return
        if probability is not None:
            raise UsageError("the probability column of a file is the one so named, or its last")
        how = _core.LoadOptions()
        how.header = header
        with calling(self._options | options) as call:
            self._model.add_triples_file(call, os.fspath(table), how)

    def add_rules(self, path: Path, *, once: bool = False, **options: Option) -> None:
        """Adds mined rules, as `--rules` does. With `once`, their bodies read only given facts."""
        with calling(self._options | options) as call:
            self._model.add_rules(call, os.fspath(path), bool(once), _core.LoadOptions())

    def query(
        self,
        goal: Goals = None,
        evidence: Evidence = None,
        *,
        client: Client | None = None,
        bind: Any = None,
        **options: Option,
    ) -> Answers:
        """Answers one goal or several; by default, the program's own queries.

        `evidence` is added to the program's own. With a Dask `client`, the hard answers are solved
        on its cluster; on a database, all the work is done there in shares. If a limit ends the
        call, the `LimitError` holds the answers known so far.

        `bind` is a table whose columns are named after variables. The goals are asked for each row.
        """
        goals = None if goal is None else _texts(goal)
        question = partial(_query, goals, _observations(evidence), bind)
        return self._answer(question(), client, options, question)

    def _answer(
        self,
        query: _core.Query,
        client: Client | None,
        options: dict[str, Option],
        question: Callable[[], _core.Query] | None = None,
    ) -> Answers:
        """`question` makes the query again, in another process."""
        options = self._options | options
        with calling(options) as call:
            if client is None:
                found = self._model.query(call, query, None, 0)
            else:
                from oddslog._cluster import Dispatcher

                dispatcher = Dispatcher(client, call, options)
                recipe = cast(RecordingModel, self._model).recipe
                can_split = not options.get("best") and not options.get("share")
                if recipe and question and can_split:
                    found = dispatcher.answer_in_shares(self._model, recipe, question)
                else:
                    found = self._model.query(call, query, dispatcher, max(dispatcher.slots(), 1))
                for failure in dispatcher.failures[:1]:
                    message = f"the cluster failed, so tasks were solved locally ({failure})"
                    warnings.warn(message, RuntimeWarning, stacklevel=2)
        answers = Answers(found)
        _raise_if_stopped(found.stopped(), answers)
        return answers

    def explain(
        self,
        goal: Goals = None,
        evidence: Evidence = None,
        *,
        top: int = 3,
        bind: Any = None,
        **options: Option,
    ) -> Explanation:
        """The `top` most probable proofs of each answer, and what it is most sensitive to."""
        with calling(self._options | options) as call:
            found = self._model.explain(call, _query(goal, evidence, bind), _count("top", top))
        explanation = Explanation(found)
        _raise_if_stopped(found.stopped(), explanation.answers)
        return explanation

    def compile(
        self, goal: Goals = None, evidence: Evidence = None, *, bind: Any = None, **options: Option
    ) -> Circuit:
        """A circuit for the answers under any weights; a `LimitError` if none is affordable."""
        options = self._options | options
        with calling(options) as call:
            return Circuit(self._model.compile(call, _query(goal, evidence, bind)), options)

    def mpe(self, evidence: Evidence = None, **options: Option) -> Optimum:
        """The most probable values of the choices that the evidence and the queries depend on."""
        with calling(self._options | options) as call:
            return optimum_of(self._model.mpe(call, _query(None, evidence)))

    def map(self, goals: Goals = None, evidence: Evidence = None, **options: Option) -> Optimum:
        """The most probable joint truth values of the goals, with all else summed out."""
        with calling(self._options | options) as call:
            return optimum_of(self._model.map(call, _query(goals, evidence)))

    def decide(self, evidence: Evidence = None, **options: Option) -> Optimum:
        """The decisions (`?::d`) with the greatest expected `utility/2`."""
        with calling(self._options | options) as call:
            return optimum_of(self._model.decide(call, _query(None, evidence)))

    def learn(
        self,
        examples: Any,
        *,
        max_iter: int = 10_000,
        min_improv: float = 1e-10,
        leak_probabilities: float | None = None,
        normalize: bool = True,
        restarts: int = 0,
        pseudo_count: float = 0,
        **options: Option,
    ) -> Learned:
        """The most likely values of the `t(_)` probabilities. The model stays as it is.

        `examples` are files, a data frame with a column for each atom, or for each example a dict
        or pairs of an atom and its truth. None and NaN mean that it was not observed.
        """
        how = _core.LearnOptions(
            _count("max_iter", max_iter),
            min_improv,
            leak_probabilities,
            bool(normalize),
            _count("restarts", restarts),
            pseudo_count,
        )
        with calling(self._options | options) as call:
            return learned_of(self._model.learn(call, examples_of(examples), how))

    def sample(
        self,
        goals: Goals = None,
        evidence: Evidence = None,
        n: int = 1,
        seed: int | None = None,
        *,
        with_facts: bool = False,
        with_probability: bool = False,
        **options: Option,
    ) -> Samples:
        """Draws `n` independent worlds given the evidence; `with_facts` lists the choices too."""
        how = _core.SampleOptions(_count("n", n), bool(with_facts), bool(with_probability))
        with calling(self._options | options | ({} if seed is None else {"seed": seed})) as call:
            return samples_of(self._model.sample(call, _query(goals, evidence), how))

    def ground(self, goal: Goals = None, evidence: Evidence = None, **options: Option) -> str:
        """The relevant ground program, as `oddslog ground` prints it."""
        with calling(self._options | options) as call:
            return self._model.ground(call, _query(goal, evidence))


def _count(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise UsageError(f"{name} must be 0 or more")
    return operator.index(value)


def _new_core_model() -> _core.Model:
    return cast(_core.Model, RecordingModel())


def _texts(given: Paths | None) -> list[str]:
    if isinstance(given, str | os.PathLike):
        return [os.fspath(given)]
    return [] if given is None else [os.fspath(each) for each in given]


def _load_options(
    header: bool | None,
    text: str | Iterable[str],
    columns: Columns,
    encoding: str,
    confidence_property: str = "",
    list_skipped_axioms: bool = False,
) -> _core.LoadOptions:
    if isinstance(columns, Mapping):
        columns = [f"{predicate}:{_csv_row(names)}" for predicate, names in columns.items()]
    how = _core.LoadOptions()
    how.header, how.text, how.columns = header, _texts(text), _texts(columns)
    how.encoding, how.confidence_property = encoding or "", confidence_property
    how.list_skipped_axioms = list_skipped_axioms
    return how


def _csv_row(cells: Iterable[str | int]) -> str:
    if isinstance(cells, str):
        return cells
    csv.writer(row := io.StringIO(), lineterminator="").writerow(cells)
    return row.getvalue()


def _query(goal: Goals, evidence: Evidence, bind: Any = None) -> _core.Query:
    goals = _texts(goal)
    if goal is not None and not goals:
        raise UsageError("the list of goals is empty")
    query = _core.Query(goals, _observations(evidence))
    if isinstance(bind, Mapping):  # A single value stands for a column of it.
        single = {
            name for name, v in bind.items() if isinstance(v, str) or not isinstance(v, Iterable)
        }
        bind = {
            name: v if name in single or hasattr(v, "__len__") else list(v)
            for name, v in bind.items()
        }
        rows = max((len(v) for name, v in bind.items() if name not in single), default=1)
        bind = {name: [v] * rows if name in single else v for name, v in bind.items()}
    if bind is not None:
        query.bind(split_columns("bind", bind, None)[0])
    return query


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
    if not isinstance(value, int | float | np.bool_ | np.number) or value not in (True, False):
        raise UsageError(f"the evidence for {atom} must be True, False or None, not {value!r}")
    return atom if value else f"\\+ {atom}"


def _raise_if_stopped(stop: LimitError | None, answers: Answers) -> None:
    if stop is not None:
        stop.answers = answers
        raise stop
