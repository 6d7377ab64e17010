import math
from pathlib import Path

import pandas
import pytest

import oddslog

LAWN = "0.3::rain. 0.6::hose. wet :- rain ; hose."


def test_mpe_and_map():
    model = oddslog.Model(LAWN)
    best = model.mpe({"wet": True})
    assert best.assignment == {"hose": True, "rain": False} and best.kind == "exact"
    assert best.score == best.lower == best.upper == pytest.approx(0.42)
    assert best.log_score == pytest.approx(math.log(0.42))
    assert str(best) == "hose\n\\+rain\n% Probability: 0.42"
    best = model.map("rain", evidence="wet")
    assert best.assignment == {"rain": False} and best.score == pytest.approx(0.42 / 0.72)


def test_decisions_over_a_table_leave_the_model_as_it_was():
    model = oddslog.Model("?::bid(X) :- lot(X). won(X) :- bid(X), wins(X). utility(bid(_), -1).")
    model.add_program("utility(won(X), 4) :- lot(X).")
    model.add_facts("lot", ["a", "b"])
    model.add_facts("wins", [("a", 0.5), ("b", 0.1)])
    assert model.decide().assignment == {"bid(a)": True, "bid(b)": False}
    assert model.decide({"wins(b)": True}).score == pytest.approx(4)
    with pytest.raises(oddslog.UnsupportedError, match=r"model\.decide"):
        model.query("won(a)")


def test_samples_follow_the_seed_and_the_evidence():
    model = oddslog.Model(LAWN)
    worlds = model.sample(["rain", "hose"], {"wet": True}, 200, 7, with_probability=True)
    assert worlds == model.sample(["rain", "hose"], {"wet": True}, n=200, seed=7)
    assert worlds != model.sample(["rain", "hose"], {"wet": True}, n=200, seed=8)
    assert len(worlds) == 200 and all(world["rain"] or world["hose"] for world in worlds)
    assert {round(math.exp(log), 9) for log in worlds.log_probabilities} == {0.42, 0.18, 0.12}


def test_examples_in_every_form():
    columns = {"a": [True, True, False, None], "b": [1, 0, float("nan"), 1]}
    frame = pandas.DataFrame(columns)
    frame.to_csv("seen.csv", index=False)
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    model = oddslog.Model("t(_)::a.\nt(_)::b :- a.")
    pairs = [list(row.items()) for row in rows]
    for examples in columns, frame, frame.convert_dtypes(), rows, pairs, Path("seen.csv"):
        learned = model.learn(examples)
        assert [p.value for p in learned.parameters] == pytest.approx([3 / 4, 2 / 3])
    assert learned.converged and learned.history == sorted(learned.history)
    assert oddslog.Model(learned.program).query("b")["b"].probability == pytest.approx(0.5)


def test_faults_of_examples():
    model = oddslog.Model("t(_)::a. b :- a.")
    with pytest.raises(oddslog.EvidenceError) as impossible:
        model.learn([{}, {"a": True, "b": False}])
    assert impossible.value.line == 2
    with pytest.raises(oddslog.InputError, match="True, False or None"):
        model.learn([{"a": "yes"}])
    with pytest.raises(oddslog.UsageError):
        model.learn([{"a": True}], restarts=-1)


def test_a_limit_holds_the_result_so_far():
    with pytest.raises(oddslog.LimitError) as stop:
        oddslog.Model("t(_)::a.").learn([{"a": True}], restarts=10**12, timeout=1)
    assert stop.value.result.parameters[0].value == 1
