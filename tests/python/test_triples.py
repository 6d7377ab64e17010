from pathlib import Path

import pandas as pd
import pytest

import oddslog


@pytest.mark.parametrize("from_file", [False, True])
def test_triples_and_mined_rules(from_file):
    frame = pd.DataFrame({"s": ["a", "b"], "r": ["knows"] * 2, "o": ["b", "c"], "p": [0.5, 1.0]})
    frame.to_csv("triples.csv", index=False)
    Path("rules.txt").write_text("10\t4\t0.4\tknows(X,Y) <= knows(Y,X)\n")
    model = oddslog.Model()
    model.add_triples(Path("triples.csv") if from_file else frame)
    model.add_rules("rules.txt", once=True)
    assert model.query("knows(b,a)")["knows(b,a)"].probability == pytest.approx(0.2)


def test_a_bad_triple_adds_nothing():
    model = oddslog.Model(":- dynamic knows/2.")
    with pytest.raises(oddslog.Error, match="the relation is empty"):
        model.add_triples([("a", "knows", "b"), ("a", "", "c")])
    assert len(model.query("knows(_,_)")) == 0
