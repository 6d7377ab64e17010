"""Slips in programs get a warning or a hint that names them, and sound programs get none."""

import pytest


@pytest.mark.parametrize(
    ("program", "said"),
    [
        ("e(a,b). p(X,Z) :- e(X,Between), e(Betwen,Z).", "`Between` occurs only once"),
        ("e(a,b). p(X,Z) :- e(X,Y), e(W,Z).", "`W` occurs only once"),
        ("e(a,b). p(X,X) :- e(X,Y).", ""),
        ("e(a,b). p(X,X) :- e(X,Node1), e(X,Node2).", ""),
        ("e(a,b). p(X,Z) :- e(X,_Y), e(_W,Z).", ""),
        ("e(a,b). p(a,b) :- e(X,b), e(a,Y).", ""),
        ("p(a,b). quary(p(X,b)).", "quary/1 is an ordinary fact"),
        ("p(a,0042).", "write '0042'"),
        ("p(12,05).", ""),
        ("0.5::p(a,lyon). evidence(p(a,lyons), false).", "did you mean `lyon`?"),
        ("0.5::p(a,b). evidence(p(b,a), false).", ""),
        ("p(a,b). 0.5::heads(_). evidence(heads(coin), false).", ""),
        ("p(a,b) :- true, _link(a).", "underscore"),
        ("p(a,b) :- true, link (a).", "no space"),
    ],
)
def test_slip_is_named(oddslog, program, said):
    status = 1 if "true," in program else 0
    messages = oddslog("-", "-q", "p(_,_)", input=program, status=status).stderr
    assert said in messages
    assert bool(said) == bool(messages)


def test_repeated_warnings_are_counted(oddslog):
    program = "".join(f"p(00{i}).\n" for i in range(1, 51))
    messages = oddslog("-", "-q", "p(_)", input=program).stderr
    assert messages.count("warning:") == 5
    assert "(and 45 more like this)" in messages


def test_encoding_applies_to_programs_and_tables(oddslog, tmp_path):
    (tmp_path / "p.pl").write_bytes("q :- town('Αθήνα'). query(q).".encode("cp1253"))
    (tmp_path / "town.tsv").write_bytes("Αθήνα\t0.5\n".encode("cp1253"))
    done = oddslog(tmp_path / "p.pl", "--facts", tmp_path / "town.tsv", "--encoding", "cp1253")
    assert (done.stdout.split(), done.stderr) == (["q:", "0.5"], "")


@pytest.mark.parametrize(
    ("body", "is_warned_of"),
    [("call(edge,X,_)", False), ("G = edge(X,_), G", False), ("X = a, length([X],_)", True)],
)
def test_a_table_that_a_term_may_call_is_not_unused(oddslog, tmp_path, body, is_warned_of):
    (tmp_path / "edge.tsv").write_text("a\tb\n")
    done = oddslog("-", "--facts", "edge.tsv", input=f"q(X) :- {body}. query(q(_)).")
    assert done.stdout.split() == ["q(a):", "1"]
    assert ("never uses" in done.stderr) == is_warned_of
