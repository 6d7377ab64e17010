import json
import random
import re
from pathlib import Path

import pytest

RULES = """
right(X,Y) :- edge(X,Y).
right(X,Y) :- edge(X,Z), right(Z,Y).
left(X,Y) :- edge(X,Y).
left(X,Y) :- left(X,Z), edge(Z,Y).
both(X,Y) :- edge(X,Y).
both(X,Y) :- both(X,Z), both(Z,Y).
node(X) :- edge(X,_) ; edge(_,X).
0.3::lonely(X) :- node(X), \\+right(X,_).
0.5::red(X); 0.5::blue(X) :- node(X).
mixed(X) :- red(X), edge(X,Y), blue(Y).
wrapped(f(X),[Y]) :- edge(X,Y).
wrapped(none,[]).
next(N,X) :- edge(X,Y), N is X+Y.
any :- edge(0,_).
cousins(X,Y) :- edge(Z,X), edge(Z,Y).
cousins(X,Y) :- edge(A,X), cousins(A,B), edge(B,Y).
round(X,Y) :- left(X,Y), left(Y,X).
member(X) :- edge(X,Y), node(Y), known(Y).
known(Y) :- edge(_,Y).
known(Y) :- right(_,Y).
"""
QUESTIONS = [
    ["right(_,_)", "left(_,_)", "both(_,_)"],
    ["right(0,_)", "right(_,7)", "right(0,7)", "right(X,X)"],
    [f"left(0,{node})" for node in range(12)],
    ["lonely(_)", "mixed(_)", "\\+red(_)", "any", "edge(_,_)"],
    ["wrapped(_,_)", "wrapped(f(_),_)", "next(_,_)"],
    ["cousins(_,_)", "round(_,_)", "member(_)"],
]


def answers(done):
    return [(each["atom"], each["probability"]) for each in json.loads(done.stdout)["answers"]]


def instances(oddslog, goal, *flags):
    said = oddslog("p.pl", "-q", goal, "--stats", *flags).stderr
    return int(re.search(r"(\d+) rule instances", said)[1])


@pytest.mark.parametrize("goals", QUESTIONS)
@pytest.mark.parametrize("flags", [[], ["-e", "right(0,7)"], ["--method=tcp"], ["--magic=off"]])
def test_shares_are_disjoint_and_make_the_whole(oddslog, goals, flags):
    pick = random.Random(1)
    pairs = [(0, 7), *((pick.randrange(10), pick.randrange(10)) for _ in range(12))]
    edges = "".join(f"0.{pick.randrange(1, 10)}::edge({a},{b}).\n" for a, b in pairs)
    Path("p.pl").write_text(edges + RULES + "".join(f"query({goal}).\n" for goal in goals))
    question = ["p.pl", "--format", "json", *flags]
    whole = answers(oddslog(*question))
    shares = [answers(oddslog(*question, "--share", f"{i}/3")) for i in (1, 2, 3)]
    union = sorted(answer for share in shares for answer in share)
    assert [atom for atom, _ in union] == [atom for atom, _ in whole]
    assert dict(union) == pytest.approx(dict(whole), rel=1e-13)
    assert max(map(len, shares)) < len(whole)


@pytest.mark.parametrize("goal", ["right(_,_)", "left(_,_)", "both(_,_)", "mixed(_)", "member(_)"])
def test_a_share_grounds_about_its_part(oddslog, goal):
    edges = "".join(f"0.5::edge({a},{a + 1}).\n" for a in range(2000) if a % 20)
    Path("p.pl").write_text(edges + RULES)
    assert instances(oddslog, goal, "--share", "2/8") < instances(oddslog, goal) * 0.3


@pytest.mark.parametrize("flags", [[], ["-e", "right(1,4)"]])
def test_easy_answers_are_the_same_bit_for_bit(oddslog, flags):
    pairs = [(a, a + step) for a in range(60) for step in (1, 2) if a % 6 + step < 6]
    edges = "".join(f"{(a + b) / 131}::edge({a},{b}).\n" for a, b in pairs)
    Path("p.pl").write_text(edges + RULES + "query(right(_,_)). query(cousins(_,_)).\n")
    question = ["p.pl", "--format", "json", *flags]
    shares = [answers(oddslog(*question, "--share", f"{i}/3")) for i in (1, 2, 3)]
    assert sorted(answer for share in shares for answer in share) == answers(oddslog(*question))


def test_a_recursion_that_loses_the_shared_argument_is_grounded_on_demand(oddslog):
    trees = [(128 * tree + i // 2, 128 * tree + i) for tree in range(8) for i in range(2, 128)]
    Path("p.pl").write_text("".join(f"0.5::edge({a},{b}).\n" for a, b in trees) + RULES)
    whole = instances(oddslog, "cousins(_,_)")
    assert instances(oddslog, "cousins(_,_)", "--share", "1/2") < whole * 0.8
    assert instances(oddslog, "cousins(_,_)", "--share", "2/8") < whole * 0.3


@pytest.mark.parametrize("share", ["0/2", "3/2", "1", "1/0", "a/b", "1/2/3"])
def test_refuses_a_share_that_is_none(oddslog, share):
    assert "--share" in oddslog("paths.pl", "--share", share, status=2).stderr
