import json
import random
import resource
import shutil
import sqlite3
from pathlib import Path

import pytest

RULES = "path(X,Y) :- edge(X,Y).\npath(X,Y) :- edge(X,Z), path(Z,Y).\n"
GRAPH = """
@prefix ex: <http://example.org/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
ex:Cat rdfs:subClassOf ex:Animal . ex:Dog rdfs:subClassOf ex:Animal .
ex:tom a ex:Cat ; ex:name "Tom"@en ; ex:owns [ ex:weight 2.5 ] .
[] rdf:subject ex:tom ; rdf:predicate rdf:type ; rdf:object ex:Cat ; ex:confidence 0.75 .
"""
PREFIX = ":- prefix(ex, 'http://example.org/').\n"
CONFIDENCE = ("--confidence-property", "http://example.org/confidence")


@pytest.fixture
def ask(oddslog):
    """The answers' probabilities. The files rules.pl and edge.tsv are there for it."""
    Path("rules.pl").write_text(RULES)
    Path("edge.tsv").write_text("a\tb\t0.5\nb\tc\t0.6\na\tc\t0.2\nc\t7\t1\n")

    def run(*words):
        answers = json.loads(oddslog(*words, "--format", "json").stdout)["answers"]
        return pytest.approx({answer["atom"]: answer["probability"] for answer in answers}, 1e-12)

    return run


def paths(ask, *sources):
    return ask("rules.pl", "-q", "path(_,_)", *(f"--facts={source}" for source in sources))


@pytest.mark.parametrize("flags", [[], ["--method", "tcp"], ["--magic", "off"]])
def test_gives_the_answers_of_its_sources(oddslog, ask, flags):
    with sqlite3.connect("more.db") as more:
        more.executescript("create table closed(node, p); insert into closed values ('b', 0.25)")
    Path("own.pl").write_text("0.5::edge(c,d).\nopen(X,Y) :- path(X,Y), \\+closed(Y).\n")
    program, data = ["rules.pl", "own.pl"], ["--facts", "edge.tsv", "--facts", "more.db"]
    oddslog("db", "add", "g.odb", *program, *data)
    question = [*program, "-q", "open(_,_)", "-e", "path(a,d)", *flags]
    assert ask(*question, "--facts", "g.odb") == ask(*question, *data).expected
    assert "edge(c,d)" not in ask("--facts", "g.odb", "-q", "edge(_,_)").expected


def test_adds_removes_and_compacts(oddslog, ask):
    oddslog("db", "add", "g.odb", "rules.pl", "--facts", "edge.tsv")
    oddslog("db", "add", "g.odb", "--facts", "edge=-", input="a\tb\t0.5\n")
    assert paths(ask, "g.odb").expected["path(a,b)"] == 0.75
    removal = oddslog("db", "remove", "g.odb", "--facts", "edge=-", input="a\tb\nx\ty\n")
    assert "1 of the rows matches no fact" in removal.stderr
    expected = {"edge(a,c)": 0.2, "edge(b,c)": 0.6, "edge(c,7)": 1}
    assert ask("--facts", "g.odb", "-q", "edge(_,_)") == expected
    size = Path("g.odb").stat().st_size
    oddslog("db", "compact", "g.odb")
    assert Path("g.odb").stat().st_size < size
    assert ask("--facts", "g.odb", "-q", "edge(_,_)") == expected
    assert oddslog("db", "check", "g.odb").stdout == "ok\n"
    assert oddslog("db", "info", "g.odb").stdout.split()[-3:] == ["edge/2", "3", "probabilistic"]


def test_a_table_that_no_program_uses_goes_by_its_content(oddslog):
    Path("t").mkdir()
    Path("t/named.csv").write_text("probability,x\n1,a\n")
    Path("t/guessed.tsv").write_text("a\t0.5\nb\t1\n")
    Path("t/flag.tsv").write_text("a\t0\nb\t1\n")
    Path("t/price.tsv").write_text("a\t0.5\nb\t2.5\n")
    warnings = oddslog("db", "add", "g.odb", "--facts", "t").stderr
    assert "guessed.tsv: warning: column 2 is taken for the probability" in warnings
    listed = oddslog("db", "info", "g.odb").stdout.split("\n\n")[1].split()[::3]
    assert listed == ["flag/2", "guessed/1", "named/1", "price/2"]


def test_several_databases_and_tables_go_together(oddslog, ask):
    Path("more.tsv").write_text("7\ta\t0.5\nc\td\t0.1\n")
    oddslog("db", "add", "one.odb", "rules.pl", "--facts", "edge.tsv")
    oddslog("db", "add", "two.odb", "rules.pl", "--facts", "edge=more.tsv")
    oddslog("db", "add", "both.odb", "--facts", "one.odb", "--facts", "two.odb")
    whole = paths(ask, "edge.tsv", "edge=more.tsv").expected
    assert paths(ask, "one.odb", "two.odb", "one.odb") == whole
    assert paths(ask, "edge=more.tsv", "one.odb") == whole
    assert paths(ask, "both.odb") == whole


def test_takes_and_removes_triples(oddslog, ask):
    Path("kg.tsv").write_text("a\tedge\tb\t0.5\nb\t_in\t7\t0.1\nb\tedge\tc\t0.25\n")
    oddslog("db", "add", "g.odb", "--triples", "kg.tsv")
    question = ["rules.pl", "-q", "path(_,_)", "-q", "'_in'(_,_)"]
    assert ask(*question, "--facts", "g.odb") == ask(*question, "--triples", "kg.tsv").expected
    oddslog(
        "db", "remove", "g.odb", "--no-header", "--triples", "-", input="b\tedge\tc\nb\t_in\t7\n"
    )
    assert ask(*question, "--facts", "g.odb") == {"path(a,b)": 0.5}


def test_an_export_reads_back(oddslog, ask):
    Path("odd.tsv").write_text("007\t''\t0.1\n'12'\ta,b\t0.30000000000000004\n=x\t1e30\t1\n")
    oddslog("db", "add", "g.odb", "rules.pl", "--facts", "edge.tsv", "--facts", "edge=odd.tsv")
    oddslog("db", "export", "g.odb", "out")
    assert paths(ask, "out") == paths(ask, "g.odb").expected


def test_a_graph_keeps_its_axioms_and_counts_a_triple_once(oddslog, ask):
    Path("pets.ttl").write_text(GRAPH)
    queries = "query(ex:'Animal'(_)). query(ex:'Dog'(_)). query(ex:name(_,_)). query(w(_)).\n"
    Path("ask.pl").write_text(PREFIX + queries + "w(W) :- ex:owns(_,T), ex:weight(T,W).\n")
    expected = ask("ask.pl", "--graph", "pets.ttl", *CONFIDENCE).expected
    assert 0.75 in expected.values()
    for _ in range(2):
        oddslog("db", "add", "g.odb", "--graph", "pets.ttl", *CONFIDENCE)
        assert ask("ask.pl", "--facts", "g.odb") == expected
    oddslog("db", "compact", "g.odb")
    oddslog("db", "add", "first.odb", "--facts", "edge/2=edge.tsv")
    assert ask("ask.pl", "--facts", "first.odb", "--facts", "g.odb") == expected
    oddslog("db", "remove", "g.odb", "--graph", "pets.ttl", status=2)


def test_blank_nodes_of_different_graphs_stay_apart(oddslog, ask):
    for name in "abc":
        Path(f"{name}.ttl").write_text(f"_:n <http://example.org/is> <http://example.org/{name}> .")
    Path("ask.pl").write_text(PREFIX + "node(X) :- ex:is(X,_).\nquery(node(_)).\n")
    oddslog("db", "add", "g.odb", "--graph", "a.ttl")
    oddslog("db", "add", "g.odb", "--graph", "b.ttl")
    assert len(ask("ask.pl", "--facts", "g.odb", "--graph", "c.ttl").expected) == 3


def test_a_failed_change_leaves_nothing(oddslog, ask):
    Path("bad.tsv").write_text("a\tb\t0.5\nb\tc\t7\n")
    change = ["db", "add", "g.odb", "rules.pl", "--facts", "edge.tsv"]
    assert "bad.tsv:2" in oddslog(*change, "--facts", "edge=bad.tsv", status=1).stderr
    assert not list(Path().glob("*odb*"))
    oddslog(*change)
    before = Path("g.odb").read_bytes()
    oddslog(*change, "--facts", "edge=bad.tsv", status=1)
    room = (len(before) + 5000,) * 2
    oddslog(*change, status=3, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, room))
    assert Path("g.odb").read_bytes() == before


def test_refuses_what_is_no_database(oddslog, ask):
    for words in ["add", "rules.pl", "--facts", "edge.tsv"], ["compact", "rules.pl"]:
        assert "not an oddslog database" in oddslog("db", *words, status=1).stderr
    assert Path("rules.pl").read_text() == RULES
    assert "No such file" in oddslog("db", "compact", "none.odb", status=1).stderr
    assert "No such file" in oddslog("rules.pl", "--facts", "none.odb", status=1).stderr
    for words in [], ["info"], ["add", "g.odb"], ["drop", "g.odb"], ["export", "g.odb"]:
        assert "usage: oddslog db" in oddslog("db", *words, status=2).stderr


def test_is_built_and_queried_in_less_memory_than_it_takes(oddslog, ask, sanitized):
    if sanitized:
        pytest.skip("the sanitizers take memory of their own")
    pick, pad = random.Random(0), "n" * 200
    with open("edge.tsv", "w") as table:
        table.writelines(f"{pad}{i}\t{pad}{pick.randrange(i + 1)}\t0.5\n" for i in range(200_000))
    small = ["--memory", "32M", "-j", "1"]
    oddslog("db", "add", "g.odb", "rules.pl", "--facts", "edge.tsv", *small)
    assert Path("g.odb").stat().st_size > 40 << 20
    question = ["rules.pl", "-q", f"path({pad}199999,_)", "-q", "edge(X,X)"]
    expected = ask(*question, "--facts", "edge.tsv").expected
    assert ask(*question, "--facts", "g.odb", *small) == expected
    oddslog("db", "compact", "g.odb", *small)
    assert ask(*question, "--facts", "g.odb", *small) == expected
    oddslog("db", "check", "g.odb", *small)


def test_opens_and_changes_a_file_of_the_first_version(oddslog, ask, root):
    """The file is never written again: every later release must read it as it is."""
    shutil.copy(root / "tests/store/file/version1.odb", "old.odb")
    Path("ask.pl").write_text(PREFIX + "query(ex:'Animal'(_)). query(edge(_,_)). query(on).\n")
    expected = {
        "'http://example.org/Animal'('http://example.org/tom')": 0.75,
        "edge(a,b)": 0.5,
        "edge(-3,1099511627776)": 1,
        'edge("text",f([1, x],2.5))': 0.25,
        "edge(é,123456789012345678901234567890)": 0.125,
        "edge(b,d)": 0.9,
        "on": 0.3,
    }
    assert ask("ask.pl", "--facts", "old.odb") == expected
    oddslog("db", "check", "old.odb")
    oddslog("db", "add", "old.odb", "--facts", "edge=-", input="a\tb\t0.5\n")
    assert ask("ask.pl", "--facts", "old.odb") == expected | {"edge(a,b)": 0.75}
