import collections
import datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import oddslog

COLUMNS = {"from": ["a", "New York", "a"], "p": [0.5, 0.6, 0.2], "to": ["New York", "7", "7"]}
ROWS = list(zip(*COLUMNS.values(), strict=True))
Row = collections.namedtuple("Row", "source p target")

TABLES = {
    "dict": lambda: COLUMNS,
    "pandas": lambda: pd.DataFrame(COLUMNS, index=[5, 3, 1]),
    "pandas-typed": lambda: pd.DataFrame(COLUMNS).astype(
        {"from": "category", "p": "float32", "to": "string"}
    ),
    "polars": lambda: pl.DataFrame(COLUMNS),
    "polars-typed": lambda: pl.DataFrame(COLUMNS).cast({"from": pl.Categorical}),
    "arrow": lambda: pa.concat_tables([pa.table(COLUMNS)[:1], pa.table(COLUMNS)[1:]]),
    "arrow-typed": lambda: pa.record_batch(
        COLUMNS | {"from": pa.array(COLUMNS["from"]).dictionary_encode()}
    ),
    "arrow-stream": lambda: pa.table(COLUMNS).to_reader(),
    "records": lambda: pd.DataFrame(COLUMNS).to_records(index=False),
    "dicts": lambda: pa.table(COLUMNS).to_pylist(),
    "named-tuples": lambda: map(Row._make, ROWS),
}


@pytest.mark.parametrize("probability", ["p", 1, -2, None])
@pytest.mark.parametrize("kind", TABLES)
def test_every_kind_of_table_gives_the_same_facts(rules, kind, probability):
    rules.add_facts("edge", TABLES[kind](), probability=probability)
    found = {a.args: a.probability for a in rules.query("path(a,_)").values()}
    assert found == pytest.approx({("a", "New York"): 0.5, ("a", "7"): 0.44}, rel=1e-14)


@pytest.mark.parametrize("probability", ["p", 2, None])
def test_unnamed_rows_have_the_probability_last(rules, probability):
    rules.add_facts("edge", [("a", 1, 0.5), ["a", 2.5, 1]], probability)
    found = {a.atom: a.probability for a in rules.query("path(a,_)").values()}
    assert found == {"path(a,1)": 0.5, "path(a,2.5)": 1}


@pytest.mark.parametrize(
    ("values", "atoms"),
    [
        (np.array([2**40, -1]), "p(-1) p(1099511627776)"),
        (np.array([[3]], dtype=np.uint8), "p(3)"),
        (pd.Series([0.1], dtype="float32"), "p(0.1)"),
        (pl.Series([True, False]), "p(false) p(true)"),
        ([np.int32(1), np.str_("1"), np.float64(1)], "p('1') p(1) p(1.0)"),
        ([Decimal("0.5"), Fraction(1, 4)], "p(0.5) p(0.25)"),
        (["é", "[x"], "p('[x') p(é)"),
    ],
)
def test_values_keep_their_types(values, atoms):
    model = oddslog.Model(quiet=True)
    model.add_facts("p", values)
    answers = model.query("p(_)")
    assert len(answers) == len(atoms.split()) and all(atom in answers for atom in atoms.split())


@pytest.mark.parametrize("table", [[], pd.DataFrame({"a": [], "b": [], "p": []})])
def test_an_empty_table_defines_its_predicate(rules, table):
    rules.add_facts("edge", table, probability="p")
    assert not rules.query("path(_,_)")
    assert rules.query("path(_,_)").to_pandas().empty


def test_integers_of_any_size_go_in_and_come_out():
    model = oddslog.Model("double(X,Y) :- given(X), integer(X), Y is 2*X.")
    model.add_facts("given", [(2**70,), (str(2**71),), (3,)])
    answers = model.query("double(_,_)")
    assert sorted(answer.args for answer in answers.values()) == [(3, 6), (2**70, 2**71)]
    assert 2**71 in answers.to_pandas().iloc[0].tolist()


@pytest.mark.parametrize(
    "second",
    [
        ("a", None, 0.5),
        ("a", float("nan"), 0.5),
        ("a", pd.NA, 0.5),
        ("a", "\ud800", 0.5),
        ("a", datetime.timedelta(1), 0.5),
        ("a", pd.NaT, 0.5),
        ("a", "c", 1.5),
        ("a", "c", float("nan")),
        ("a", "c", "high"),
        ("a", "c"),
        "abc",
    ],
    ids=ascii,
)
def test_a_bad_row_is_named_and_adds_nothing(triangle, second):
    with pytest.raises(oddslog.InputError) as caught:
        triangle.add_facts("edge", [("a", "z", 0.5), second], probability=2)
    assert caught.value.location[:2] == ("<edge>", 2)
    assert len(triangle.query("edge(_,_)")) == 3


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("value", [1, "b"])
def test_a_null_is_an_error(rules, frame, value):
    with pytest.raises(oddslog.InputError) as caught:
        rules.add_facts("edge", frame({"from": ["a", "a"], "to": [value, None]}))
    assert caught.value.line == 2


@pytest.mark.parametrize(
    "column",
    [
        pa.chunked_array([pa.array(["b", None, "c"]).dictionary_encode()]),
        pl.Series(["b", None, "c"], dtype=pl.Categorical),
        pd.Categorical(["b", None, "c"]),
        np.ma.array([1, 2, 3], mask=[False, True, False]),
    ],
    ids=lambda column: type(column).__name__,
)
def test_a_null_that_hides_a_value_is_an_error(rules, column):
    with pytest.raises(oddslog.InputError, match="missing") as caught:
        rules.add_facts("edge", {"from": ["a", "a", "a"], "to": column})
    assert caught.value.line == 2


def values_of(column):
    model = oddslog.Model()
    model.add_facts("p", {"row": range(len(column)), "value": column})
    return [value for _, value in sorted(a.args for a in model.query("p(_,_)").values())]


NOON = datetime.datetime(1969, 7, 20, 12, 30, 5, 250000)
PARIS = datetime.timezone(datetime.timedelta(hours=1))


@pytest.mark.parametrize("make", [list, pa.array, pl.Series, pd.Series])
@pytest.mark.parametrize(
    ("value", "atom"),
    [
        (NOON.date(), "1969-07-20"),
        (NOON.time(), "12:30:05.250000"),
        (NOON, "1969-07-20T12:30:05.250000"),
        (datetime.datetime(2024, 2, 29), "2024-02-29"),
        (datetime.datetime(2024, 1, 1, 0, 30, tzinfo=PARIS), "2023-12-31T23:30:00+00:00"),
    ],
)
def test_dates_are_atoms_in_iso_form(make, value, atom):
    assert values_of(make([value])) == [atom]


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        *((kind, [-100, 7, 100]) for kind in [pa.int8(), pa.int16(), pa.int32(), pa.int64()]),
        *((kind, [0, 7, 2**kind.bit_width - 1]) for kind in [pa.uint8(), pa.uint32(), pa.uint64()]),
        *((kind, [0.0, 0.1, -2.5]) for kind in [pa.float16(), pa.float32(), pa.float64()]),
        *(
            (kind, ["", "é", "longer than twelve"])
            for kind in [pa.large_string(), pa.string_view()]
        ),
        (pa.dictionary(pa.int8(), pa.string()), ["a", "b", "a"]),
    ],
    ids=str,
)
def test_each_arrow_type_is_read_from_a_slice(kind, values):
    assert values_of(pa.array(values, kind)[1:]) == values[1:]


def test_other_arrow_types():
    assert values_of(pa.array([Decimal("-12.05")])) == [-12.05]
    with pytest.raises(oddslog.InputError, match="column value is of the Arrow type"):
        values_of(pa.array([[1]]))


def test_an_index_with_data_gets_a_warning(rules):
    frame = pd.DataFrame(COLUMNS | {"id": [1, 2, 3]})
    with pytest.warns(oddslog.InputWarning, match="index is not read"):
        rules.add_facts("edge", frame.set_index("id"))


@pytest.mark.parametrize("suffix", ["parquet", "feather"])
def test_arrow_files_are_tables(suffix):
    Path("data").mkdir()
    frame = pd.DataFrame(COLUMNS | {"tags": [[1], [], None], "zip": [1, 2, 3]})
    getattr(frame, f"to_{suffix}")(f"data/edge.{suffix}")
    model = oddslog.Model()
    model.add_tables("data", columns={"edge": ["zip", "to", 2]}, text="edge:zip")
    assert model.query("edge(_,'7')").to_dict() == {"edge('2','7')": 0.6, "edge('3','7')": 0.2}


def test_facts_by_predicate():
    Path("n.tsv").write_text("a\t0.5\n")
    model = oddslog.Model(
        "q(Y) :- start(X), edge(X,Y).", facts={"edge": pl.DataFrame(COLUMNS), "start": "n.tsv"}
    )
    assert model.query("q(_)").to_dict() == {"q('7')": 0.1, "q('New York')": 0.25}


def test_bound_values_are_data(rules):
    rules.add_facts("edge", [("X", "it's", 0.5), ("a), b(", 1, 0.25), ("c", "d", 1)])
    answers = rules.query("path(From,To)", bind={"From": pd.Series(["X", "a), b(", "_"])})
    assert sorted(a.args for a in answers.values()) == [("X", "it's"), ("a), b(", 1)]
    pairs = rules.query("path(A,B)", bind={"A": "c", "B": ["d", "e"]})
    assert [float(answer) for answer in pairs.values()] == [1, 0]
    assert not rules.query("path(A,_)", bind={"A": []})
    with pytest.raises(oddslog.UsageError, match="no variable"):
        rules.query("path(A,_)", bind={"a": ["c"]})


def test_to_arrow_and_to_polars():
    answers = oddslog.Model("0.5::p(1,a). 0.25::p(2,3). p(4).").query(["p(_,_)", "p(_)"])
    columns = answers.to_arrow().to_pydict()
    assert columns == answers.to_polars().to_dict(as_series=False)
    assert (columns["arg1"], columns["arg2"]) == ([1, 2, 4], ["a", "3", None])
    assert (columns["probability"], columns["sampled_low"]) == ([0.5, 0.25, 1], [None] * 3)


@pytest.mark.parametrize(("predicate", "row"), [("edge/2", ("a", "b")), ("edge", ("a",))])
def test_facts_that_the_program_cannot_read_get_a_warning(rules, predicate, row):
    with pytest.warns(oddslog.InputWarning, match="the program uses edge/2"):
        rules.add_facts(predicate, [row])


@pytest.mark.parametrize(
    ("table", "probability"),
    [
        (COLUMNS, "q"),
        (ROWS, 3),
        ("edge.csv", None),
        ({"from": "lyon", "to": "nice"}, None),
        (pd.DataFrame(COLUMNS).to_dict(), None),
    ],
)
def test_bad_arguments(rules, table, probability):
    with pytest.raises(oddslog.UsageError):
        rules.add_facts("edge", table, probability)


def test_to_pandas():
    model = oddslog.Model("0.5::p('A b',1). 0.25::p(c,9007199254740993). q(f(x)).")
    frame = model.query(["p(_,_)", "q(_)"]).to_pandas()
    assert frame.drop(columns=["sampled_low", "sampled_high"]).to_dict("list") == {
        "atom": ["p('A b',1)", "p(c,9007199254740993)", "q(f(x))"],
        "predicate": ["p", "p", "q"],
        "arg1": ["A b", "c", "f(x)"],
        "arg2": [1, 9007199254740993, None],
        **dict.fromkeys(["probability", "lower", "upper"], [0.5, 0.25, 1]),
        "kind": ["exact"] * 3,
    }
    assert frame["sampled_low"].isna().all()
