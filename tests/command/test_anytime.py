import json
import random

import pytest

TOSSES = """0.5::heads(_).
wins(N) :- heads(N).
wins(N) :- \\+heads(N), M is N+1, \\+heads(M), K is N+2, wins(K).
"""
# The goal as a variable keeps a test from waiting for the bottom-up grounder's limit.
GEOMETRIC = """0.5::heads(_).
reach(0).
reach(M) :- reach(N), \\+heads(N), M is N+1.
stop(N) :- call(reach, N), heads(N).
"""


def answers_of(done):
    result = json.loads(done.stdout)
    return {answer["atom"]: answer for answer in result["answers"]}, result["complete"]


def run(oddslog, program, *flags):
    return oddslog("-", "--format", "json", "--effort", "1", *flags, input=program)


def test_an_endless_program_gets_intervals_that_close(oddslog):
    program = TOSSES + "loses :- \\+call(wins(0)). 0.3::easy. query(easy). query(loses)."
    done = run(oddslog, program, "-q", "wins(0)")
    found, complete = answers_of(done)
    assert complete and "wins/1 did not end" in done.stderr
    assert found["easy"]["kind"] == "exact"
    for atom, truth in [("wins(0)", 2 / 3), ("loses", 1 / 3)]:
        assert found[atom]["estimate"] == "partial"
        assert truth - 0.001 < found[atom]["lower"] <= truth <= found[atom]["upper"] < truth + 0.001


def test_endless_evidence_widens_an_interval_around_the_truth(oddslog):
    found, _ = answers_of(run(oddslog, TOSSES, "-e", "call(wins(0))", "-q", "heads(0)"))
    answer = found["heads(0)"]
    assert 0.749 < answer["lower"] <= 0.75 <= answer["upper"] < 0.751


def test_many_queries_under_endless_evidence_keep_their_own_bounds(oddslog):
    program = TOSSES + "query(heads(N)) :- between(0,29,N)."
    found, _ = answers_of(run(oddslog, program, "-e", "call(wins(0))"))
    for n in range(30):
        # Toss n counts only after n tails, and the first player throws the even ones.
        truth = 0.5 + 0.25 * (-0.5) ** n
        answer = found[f"heads({n})"]
        assert truth - 0.01 < answer["lower"] <= truth <= answer["upper"] < truth + 0.01


def test_easy_evidence_is_checked_beside_a_query_without_an_upper_bound(oddslog):
    program = """0.5::a. 0.5::b. seen :- a. seen :- b. evidence(seen).
        0.9::far(N) :- between(1,300,I), M is 300*N+I, call(far,M). query(far(0))."""
    done = run(oddslog, program)
    assert answers_of(done)[0]["far(0)"]["upper"] == 1 and "too hard" not in done.stderr


def test_impossible_evidence_is_named_beside_endless_queries(oddslog):
    program = TOSSES + "query(call(wins(N))) :- between(0,9,N). 0.5::a. b :- a. 0.5::c."
    flags = ["-e", "c", "-e", "a", "-e", "\\+b", "--effort", "1"]
    assert "a and \\+b cannot hold" in oddslog("-", *flags, input=program, status=1).stderr


def test_the_best_of_endless_answers_are_a_complete_list(oddslog):
    found, complete = answers_of(run(oddslog, GEOMETRIC, "-q", "stop(_)"))
    assert not complete and found["stop(9)"]["lower"] == pytest.approx(0.5**10)
    for flags in (["--best", "3"], ["--above", "0.1"]):
        found, complete = answers_of(run(oddslog, GEOMETRIC, "-q", "stop(_)", *flags))
        assert complete and list(found) == ["stop(0)", "stop(1)", "stop(2)"]


@pytest.mark.parametrize("method", ["auto", "exact", "tcp"])
def test_each_query_ranks_its_own_answers(oddslog, method):
    program = "0.2::p(a,1). 0.9::p(a,2). 0.5::p(a,3). 0.1::p(b,1). query(p(a,_)). query(p(_,1))."
    found, complete = answers_of(run(oddslog, program, "--best", "2", "--method", method))
    assert complete and list(found) == ["p(a,2)", "p(a,3)", "p(a,1)", "p(b,1)"]
    found, complete = answers_of(run(oddslog, program, "--above", "0.5", "--method", method))
    assert complete and list(found) == ["p(a,2)", "p(a,3)"]


def test_a_hard_query_leaves_an_easy_one_exact(oddslog):
    dice = random.Random(1)
    links = {(dice.randrange(600), dice.randrange(600)) for _ in range(6000)}
    program = "".join(f"0.5::link({a},{b}).\n" for a, b in sorted(links | {(0, 1)}))
    program += """0.5::link(x,y). 0.5::link(y,z).
        0.1::link(X,Z) :- link(X,Y), link(Y,Z).
        0.4::other. query(link(0,1)). query(link(x,z)). query(other)."""
    done = run(oddslog, program, "--memory", "2G")
    found, _ = answers_of(done)
    assert found["link(x,z)"]["kind"] == found["other"]["kind"] == "exact"
    assert found["link(x,z)"]["probability"] == pytest.approx(0.025)
    hard = found["link(0,1)"]
    assert hard["estimate"] == "partial" and hard["lower"] > 0.499 and hard["upper"] == 1
    assert "1 of 3 probabilities rests on only a part" in done.stderr


def test_too_many_lists_cost_no_other_query_its_answer(oddslog):
    program = """0.5::up(I) :- between(1, 30, I).
        all_up(L) :- findall(I, up(I), L). query(all_up(_)). query(up(1))."""
    done = oddslog("-", "--format", "json", "--grounding-limit", "9999", input=program, status=3)
    found, complete = answers_of(done)
    assert "findall/3" in done.stderr and not complete and found["up(1)"]["kind"] == "exact"
