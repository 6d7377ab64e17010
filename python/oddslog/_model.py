"""A program and its facts."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, cast

from oddslog import _core
from oddslog._answers import Answers
from oddslog._call import Option, Path, Paths, calling, texts, warn
from oddslog._circuit import Circuit
from oddslog._errors import LimitError, UsageError
from oddslog._explanation import Explanation
from oddslog._modes import (
    Learned,
    Optimum,
    Samples,
    examples_of,
    learned_of,
    optimum_of,
    samples_of,
)
from oddslog._question import Evidence, Goals, Question, query_of, question_of
from oddslog._recipe import RecordingModel
from oddslog._sources import Columns, Facts, frame_columns, load_options, register_tables, with_data

if TYPE_CHECKING:
    from distributed import Client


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
        self._model, self._options = cast(_core.Model, RecordingModel()), options
        how = load_options(header, (), columns, encoding, confidence_property, list_skipped_axioms)
        with with_data(self._model, facts, graph, how, options):
            self.add_program(text)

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
        # A new one, since only an empty model reads a database in place.
        model._model, model._options = cast(_core.Model, RecordingModel()), options
        how = load_options(
            header, text, columns, encoding, confidence_property, list_skipped_axioms
        )
        with with_data(model._model, facts, graph, how, options), calling(options) as call:
            model.add_program("")
            for path in paths:
                model._model.add_program_file(call, os.fspath(path), how)
        with calling(options) as call:
            model._model.load_tables(call)  # Those of csv_load and sqlite_load too.
        return model

    def _calling(self, options: dict[str, Option]) -> AbstractContextManager[_core.Call]:
        return calling(self._options | options)

    def add_program(self, text: str, **options: Option) -> None:
        """Adds clauses; after an error, none of them."""
        if isinstance(text, os.PathLike) or (text.endswith(".pl") and os.path.isfile(text)):
            raise UsageError(f"{text} is a file, not a program's text; Model.from_files reads it")
        with self._calling(options) as call:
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
        columns, position = frame_columns(predicate, table, probability, self._options | options)
        with self._calling(options) as call:
            add = self._model.replace_facts if replace else self._model.add_facts
            add(call, predicate, columns, position)

    def remove_facts(self, predicate: str, table: Any, **options: Option) -> int:
        """Removes the facts that have the arguments of a row, all or none. Returns their number."""
        columns, _ = frame_columns(predicate, table, None, self._options | options)
        with self._calling(options) as call:
            return self._model.remove_facts(call, predicate, columns)

    def save(self, path: Path, **options: Option) -> None:
        """Writes all ground facts, and the axioms of graphs, as a new database."""
        with self._calling(options) as call:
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
        how = load_options(header, text, columns, encoding)
        with self._calling(options) as call:
            register_tables(self._model, call, texts(sources), how)
            self._model.load_tables(call)

    def add_graph(
        self,
        *files: Path,
        confidence_property: str = "",
        list_skipped_axioms: bool = False,
        encoding: str = "",
        **options: Option,
    ) -> None:
        """Reads the files as one RDF graph, as `--graph` does."""
        how = load_options(None, (), (), encoding, confidence_property, list_skipped_axioms)
        with self._calling(options) as call:
            self._model.add_graph(call, texts(files), how)

    def add_triples(
        self,
        table: Any,
        probability: str | int | None = None,
        *,
        header: bool | None = None,
        text: str | Iterable[str] = (),
        columns: Columns = (),
        encoding: str = "",
        **options: Option,
    ) -> None:
        """Adds `relation(subject, object)` for each row of subject, relation and object.

        `table` is a path, as for `--triples`, or anything that `add_facts` takes. A fourth column
        is the probability. The keywords are for a file; `text` and `columns` call it `triples`.
        """
        with self._calling(options) as call:
            if isinstance(table, str | os.PathLike):
                if probability is not None:
                    raise UsageError("a file's probability column is the one so named, or its last")
                how = load_options(header, text, columns, encoding)
                self._model.add_triples_file(call, os.fspath(table), how)
            elif text or columns:
                raise UsageError("`text` and `columns` are only for a file of triples")
            else:
                split = frame_columns("triples", table, probability, self._options | options)
                self._model.add_triples(call, *split)

    def add_rules(
        self, path: Path, *, once: bool = False, encoding: str = "", **options: Option
    ) -> None:
        """Adds mined rules, as `--rules` does. With `once`, their bodies read only given facts."""
        with self._calling(options) as call:
            self._model.add_rules(
                call, os.fspath(path), bool(once), load_options(encoding=encoding)
            )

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
        question = question_of(goal, evidence, bind)
        if client is None:
            return self._answer(question(), options)
        with self._calling(options) as call:
            return _answers_of(self._query_cluster(client, call, question, self._options | options))

    def _answer(self, query: _core.Query, options: dict[str, Option]) -> Answers:
        with self._calling(options) as call:
            return _answers_of(self._model.query(call, query, None, 0))

    def _query_cluster(
        self, client: Client, call: _core.Call, question: Question, options: dict[str, Option]
    ) -> _core.Answers:
        from oddslog._cluster import Dispatcher

        dispatcher = Dispatcher(client, call, options)
        recipe = cast(RecordingModel, self._model).recipe
        if recipe and not options.get("best") and not options.get("share"):
            found = dispatcher.answer_in_shares(self._model, recipe, question)
        else:
            found = self._model.query(call, question(), dispatcher, max(dispatcher.slots(), 1))
        for failure in dispatcher.failures[:1]:
            warn(RuntimeWarning(f"the cluster failed, so tasks were solved locally ({failure})"))
        return found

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
        with self._calling(options) as call:
            found = self._model.explain(call, query_of(goal, evidence, bind), _count("top", top))
        explanation = Explanation(found)
        _raise_if_stopped(found.stopped(), explanation.answers)
        return explanation

    def compile(
        self, goal: Goals = None, evidence: Evidence = None, *, bind: Any = None, **options: Option
    ) -> Circuit:
        """A circuit for the answers under any weights; a `LimitError` if none is affordable."""
        options = self._options | options
        with calling(options) as call:
            return Circuit(self._model.compile(call, query_of(goal, evidence, bind)), options)

    def mpe(self, evidence: Evidence = None, **options: Option) -> Optimum:
        """The most probable values of the choices that the evidence and the queries depend on."""
        with self._calling(options) as call:
            return optimum_of(self._model.mpe(call, query_of(None, evidence)))

    def map(self, goals: Goals = None, evidence: Evidence = None, **options: Option) -> Optimum:
        """The most probable joint truth values of the goals, with all else summed out."""
        with self._calling(options) as call:
            return optimum_of(self._model.map(call, query_of(goals, evidence)))

    def decide(self, evidence: Evidence = None, **options: Option) -> Optimum:
        """The decisions (`?::d`) with the greatest expected `utility/2`."""
        with self._calling(options) as call:
            return optimum_of(self._model.decide(call, query_of(None, evidence)))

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
        with self._calling(options) as call:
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
        with self._calling(options if seed is None else options | {"seed": seed}) as call:
            return samples_of(self._model.sample(call, query_of(goals, evidence), how))

    def ground(self, goal: Goals = None, evidence: Evidence = None, **options: Option) -> str:
        """The relevant ground program, as `oddslog ground` prints it."""
        with self._calling(options) as call:
            return self._model.ground(call, query_of(goal, evidence))


def _count(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise UsageError(f"{name} must be 0 or more")
    return operator.index(value)


def _answers_of(found: _core.Answers) -> Answers:
    answers = Answers(found)
    _raise_if_stopped(found.stopped(), answers)
    return answers


def _raise_if_stopped(stop: LimitError | None, answers: Answers) -> None:
    if stop is not None:
        stop.answers = answers
        raise stop
