"""Removing, replacing and saving the facts of a live model."""

import random
from pathlib import Path

import pytest

import oddslog

RULES = "two(X,Z) :- edge(X,Y), edge(Y,Z).\n"


def probabilities(model, goal="two(_,_)"):
    return {answer.atom: answer.probability for answer in model.query(goal).values()}


def model_of(rows):
    model = oddslog.Model(RULES)
    model.add_facts("edge", rows, quiet=True)
    return model


@pytest.mark.parametrize("is_stored", [False, True])
def test_changes_give_the_answers_of_a_new_model(is_stored):
    pick = random.Random(0)

    def some_rows(count):
        pairs = {
            (f"n{pick.randrange(5)}", pick.choice(["n0", "n1", "n2", 3])) for _ in range(count)
        }
        return [(*pair, pick.randrange(1, 10) / 10) for pair in sorted(pairs, key=str)]

    rows = some_rows(20) + some_rows(5)
    model = model_of(rows)
    for step in range(24):
        if is_stored and step % 8 == 0:
            model.save("g.odb")
            model = oddslog.Model(RULES, facts="g.odb")
        given = some_rows(3)
        rest = [row for row in rows if row[:2] not in [each[:2] for each in given]]
        if step % 3 == 0:
            assert model.remove_facts("edge", [row[:2] for row in given]) == len(rows) - len(rest)
            rows = rest
        else:
            model.add_facts("edge", given, replace=step % 3 == 1, quiet=True)
            rows = (rest if step % 3 == 1 else rows) + given
        assert probabilities(model) == pytest.approx(probabilities(model_of(rows)), rel=1e-12)


def test_a_change_with_a_bad_row_changes_nothing():
    model = model_of([("a", "b", 0.5), ("b", "c", 0.5)])
    with pytest.raises(oddslog.InputError):
        model.add_facts("edge", [("a", "b", 0.9), ("b", "c", 7.0)], replace=True)
    with pytest.raises(oddslog.InputError):
        model.remove_facts("edge", [("a", "b"), ("b", float("inf"))])
    assert probabilities(model) == {"two(a,c)": 0.25}


def test_earlier_results_stay_valid():
    model_of([("a", "b", 0.5), ("b", "c", 0.5)]).save("g.odb")
    model = oddslog.Model(RULES, facts="g.odb")
    answers, circuit = model.query("two(a,_)"), model.compile("two(a,c)")
    model.remove_facts("edge", [("a", "b", 0.5)])
    model.save("g.odb")
    assert probabilities(model) == probabilities(oddslog.Model(RULES, facts="g.odb")) == {}
    del model
    assert answers["two(a,c)"].args == ("a", "c")
    assert circuit.evaluate([0.2, 0.5]) == pytest.approx([0.1])


def test_facts_of_the_text_and_of_unused_tables_are_changed_and_saved():
    Path("spare.csv").write_text("x,probability\na,0.5\nb,0.25\n")
    model = oddslog.Model(RULES + "0.5::edge(a,b). edge(b,c). edge(c,d).", facts="spare.csv")
    assert model.remove_facts("edge", [("c", "d")]) == 1
    model.save("g.odb")
    assert model.remove_facts("spare", [("a",)]) == 1
    late = oddslog.Model(RULES)
    late.add_tables("g.odb")
    assert probabilities(late) == {"two(a,c)": 0.5}
    assert probabilities(late, "spare(_)") == {"spare(a)": 0.5, "spare(b)": 0.25}


def test_saving_replaces_no_other_file():
    Path("notes.txt").write_text("mine")
    with pytest.raises(oddslog.InputError, match="not an oddslog database"):
        model_of([("a", "b", 0.5)]).save("notes.txt")
    assert Path("notes.txt").read_text() == "mine"
