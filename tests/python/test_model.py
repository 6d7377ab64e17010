import json
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import oddslog


def test_answers_are_a_mapping(triangle):
    answers = triangle.query("path(a,_)")
    assert list(answers) == ["path(a,b)", "path(a,c)"]
    assert answers.complete and answers.exact
    assert answers["path( a, 'b' )"] == oddslog.Answer(
        "path(a,b)", "path", ("a", "b"), 0.5, 0.5, 0.5, exact=True, sampled=None
    )
    assert "path(a,d)" not in answers and 3 not in answers
    assert len(json.loads(answers.format("json"))["answers"]) == 2


@pytest.mark.parametrize(
    "evidence", [{"edge(a,b)": False, "edge(b,c)": None}, "\\+edge(a,b)", ["edge(a,b)=false"]]
)
def test_evidence_lasts_for_one_query(triangle, evidence):
    assert triangle.query("path(a,c)", evidence)["path(a,c)"].probability == pytest.approx(0.2)
    assert triangle.query("path(a,c)")["path(a,c)"].probability == pytest.approx(0.44)


def test_the_programs_queries_are_the_default(triangle):
    triangle.add_program("query(path(b,_)).")
    assert list(triangle.query()) == ["path(b,c)"]
    assert list(triangle.query(["edge(a,b)", "edge(a,c)"])) == ["edge(a,b)", "edge(a,c)"]


def test_options_are_keywords_and_the_models_are_defaults(capsys):
    model = oddslog.Model("0.5::a. 0.5::b. c :- a ; b.", method="sample", confidence=0.9999)
    sampled = model.query("c")
    assert sampled["c"].sampled.low < 0.75 < sampled["c"].sampled.high
    assert not sampled.exact and "~" in repr(sampled) and "~" in sampled._repr_html_()
    assert model.query("c", method="exact", join_order="written", memory=8e9, stats=True).exact
    assert " s " in capsys.readouterr().err


@pytest.mark.parametrize(
    "keywords", [{"metod": "exact"}, {"epsilon": 2}, {"evidence": {"edge(a,b)": "no"}}]
)
def test_bad_keywords(triangle, keywords):
    with pytest.raises(oddslog.UsageError):
        triangle.query("path(a,c)", **keywords)


def test_errors_carry_their_location_and_leave_the_model_usable(triangle):
    with pytest.raises(oddslog.InputError) as caught:
        triangle.add_program("\n1.5::edge(c,d).")
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert error.location == (error.file, error.line, error.column) == ("<text>", 2, 1)
        assert str(error).startswith(f"<text>:2:1: {error.message}\n  1.5::edge(c,d).")
    with pytest.raises(oddslog.Error, match="path") as caught:
        triangle.query("pth(a,_)")
    with pytest.raises(oddslog.EvidenceError):
        triangle.query("path(a,c)", {"edge(a,b)": True, "path(a,b)": False})
    with pytest.raises(oddslog.UnsupportedError, match="assertz"):
        oddslog.Model("b(X) :- assertz(a(X)).").query("b(_)")
    assert len(triangle.query("path(_,_)")) == 3


def test_a_limit_raises_with_what_is_known(network):
    model = oddslog.Model(network() + "0.25::easy.")
    with pytest.raises(oddslog.LimitError, match="time limit") as caught:
        model.query(["easy", "reach(59)"], timeout=1, effort=100, convergence=0)
    known = caught.value.answers
    assert known["easy"].exact and not known["reach(59)"].exact


@pytest.fixture
def ctrl_c_raises():
    """A shell starts background jobs with SIGINT ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_stops_a_call_that_has_released_the_gil(network, ctrl_c_raises):
    model = oddslog.Model(network())
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.query("reach(59)", effort=1e6, convergence=0)
    assert model.query("reach(0)")["reach(0)"].probability == 1


def test_waiting_for_a_turn_ends_at_the_timeout_and_in_a_forked_child():
    os.mkfifo("edge.tsv")
    model = oddslog.Model("query(edge(_)).")
    with ThreadPoolExecutor(1) as pool:
        busy = pool.submit(model.add_tables, "edge.tsv")
        with open("edge.tsv", "w") as pipe:  # From here on, the other thread has the model.
            with pytest.raises(oddslog.LimitError, match="another thread"):
                model.query(timeout=0.1)
            if (child := os.fork()) == 0:
                try:
                    model.query(timeout=20)
                finally:
                    os._exit(0 if "was forked" in str(sys.exc_info()[1]) else 1)
            assert os.waitpid(child, 0)[1] == 0
            pipe.write("a\n")
        busy.result()


def test_a_table_is_found_from_the_folder_in_which_it_was_named(monkeypatch):
    Path("other").mkdir()
    Path("n.tsv").write_text("here\n")
    Path("other/n.tsv").write_text("there\n")
    model = oddslog.Model(facts="n.tsv")
    monkeypatch.chdir("other")
    assert list(model.query("n(_)")) == ["n(here)"]


def test_answers_are_pickled_whole():
    model = oddslog.Model(':- prefix(e, "x:"). 0.5::p(e:a, f([1.5, "s"]), 99999999999999999999).')
    answers = model.query(["p(_,_,_)", "\\+ p(a,b,c)"], iris="prefixed")
    stored = pickle.dumps(answers)
    copy = pickle.loads(stored)
    assert dict(copy) == dict(answers) and len(copy) == 2
    assert all(copy.format(kind) == answers.format(kind) for kind in ("text", "json", "csv"))
    ranked = oddslog.Model("0.1::p(a). 0.9::p(b). 0.5::p(c).").query("p(_)", best=3)
    assert dict(pickle.loads(pickle.dumps(ranked))) == dict(ranked)
    with pytest.raises(oddslog.UsageError, match="another version"):
        pickle.loads(stored.replace(b"\nsddo", b"\vsddo"))


def test_a_bare_number_for_an_interval_gets_a_warning(network):
    answers = oddslog.Model(network()).query("reach(59)", effort=0.01, quiet=True)
    with pytest.warns(RuntimeWarning, match="not exact"):
        float(answers["reach(59)"])
    with pytest.warns(RuntimeWarning, match="not exact"):
        answers.to_dict()


def test_threads_share_a_model(rules):
    def extend(i):
        rules.add_facts("edge", [(f"from{i}", f"to{i}", 1 / (i + 2))], probability=2)
        return rules.query(f"path(from{i},_)")[f"path(from{i},'to{i}')"].probability

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(extend, range(100))) == [1 / (i + 2) for i in range(100)]


def test_files_tables_and_graphs_are_read_at_once():
    Path("rules.pl").write_text(":- prefix(ex, 'urn:x:').\nok(Z) :- zip(Z), ex:knows(ex:a,_).")
    Path("zip.tsv").write_text("code\tp\n1234\t0.5\n")
    Path("people.nt").write_text("<urn:x:a> <urn:x:knows> <urn:x:b> .\n")
    model = oddslog.Model.from_files(
        Path("rules.pl"), facts="zip.tsv", graph=["people.nt"], text="zip:code"
    )
    Path("zip.tsv").unlink()
    assert [(a.args, a.probability) for a in model.query("ok(_)").values()] == [(("1234",), 0.5)]


def test_warnings_are_python_warnings(rules, recwarn):
    Path("edge.csv").write_text("a,b\nb,c\n")
    oddslog.Model("query(edge(_,_)).", facts="edge.csv", quiet=True)
    assert not recwarn
    with pytest.warns(oddslog.InputWarning, match="a,b") as caught:
        rules.add_tables("edge.csv")
    assert caught[0].filename == __file__ and caught[0].message.file == "edge.csv"


def test_a_notebook_shows_the_first_rows_as_a_table():
    answers = oddslog.Model("p('<b>'). p(N) :- between(1,30,N).").query("p(_)")
    shown = answers._repr_html_()
    assert shown.count("<td><code>") == 20 and "11 more" in shown
    assert "&lt;b&gt;" in shown and "<b>" not in shown


def test_explain(triangle):
    explanation = triangle.explain("path(a,c)", top=3)
    assert [proof.probability for proof in explanation.proofs] == pytest.approx([0.3, 0.2])
    facts = [(s.text, s.location.line) for s in explanation.proofs[0].steps if s.kind == "fact"]
    assert facts == [("edge(a,b)", 3), ("edge(b,c)", 4)]
    most = explanation.sensitivities[0]
    assert (most.text, most.derivative) == ("edge(a,c)", pytest.approx(0.7))
    assert "edge(X,Z), path(Z,Y)" in str(explanation)
    assert explanation.to_dot().startswith("digraph")


def test_ground(triangle):
    answers = oddslog.Model(triangle.ground("path(a,c)")).query()
    assert answers["path(a,c)"].probability == pytest.approx(0.44)


def test_evidence_may_be_pairs_or_a_series(triangle):
    expected = triangle.query("path(a,c)", {"edge(a,b)": False})
    for evidence in [("edge(a,b)", False)], pd.Series({"edge(a,b)": False}):
        assert triangle.query("path(a,c)", evidence) == expected
    with pytest.raises(oddslog.UsageError):
        triangle.query("path(a,c)", {"edge(a,b)": pd.NA})


def test_a_graph_that_is_added_twice_counts_once():
    Path("g.ttl").write_text(
        "@prefix r: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ."
        "[] r:subject <a> ; r:predicate <p> ; r:object <b> ; <score> 0.5 ."
    )
    model = oddslog.Model(graph="g.ttl", confidence_property="score")
    with pytest.warns(oddslog.InputWarning, match="given twice"):
        model.add_graph("g.ttl", confidence_property="score")
    assert model.query("p(a,b)")["p(a,b)"].probability == 0.5


def test_a_path_is_not_taken_for_a_program():
    Path("rules.pl").write_text("a.")
    with pytest.raises(oddslog.UsageError, match="from_files"):
        oddslog.Model("rules.pl")


def test_the_encoding_applies_to_the_programs_own_tables(tmp_path):
    (tmp_path / "towns.csv").write_bytes("name\nТверь\n".encode("cp1251"))
    model = oddslog.Model(":- csv_load('towns.csv', town).", encoding="cp1251")
    assert [answer.args for answer in model.query("town(_)").values()] == [("Тверь",)]


def test_a_pickled_answer_of_the_first_release_loads():
    stored = (
        b"ccopy_reg\n_reconstructor\n(coddslog\nAnswer\nc__builtin__\nobject\nNtR"
        b"(lVa\naVa\na(taF0.5\naF0.5\naF0.5\naI01\naNab."
    )
    assert pickle.loads(stored) == oddslog.Model("0.5::a.").query("a")["a"]


def test_pickles_of_the_first_format_load():
    """The file must never change: users keep such pickles."""
    stored = pickle.loads((Path(__file__).parent / "stored" / "version1.pickle").read_bytes())
    exact, sampled, circuit = stored["exact"], stored["sampled"], stored["circuit"]
    assert exact.to_dict() == {"p('é b')": 0.2, "p(f(1,2.5))": 0.4}
    assert exact["p('é b')"].args == ("é b",)
    for atom, answer in sampled.items():
        assert (answer.exact, answer.estimate) == (False, "sampled")
        assert answer.sampled.low < exact[atom].probability < answer.sampled.high
    assert list(circuit.answers) == list(exact)
    weights = [parameter.value for parameter in circuit.parameters]
    assert circuit.evaluate(weights) == pytest.approx([0.25 * 5 / 7, 0.5 * 5 / 7])
