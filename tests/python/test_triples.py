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


def test_files_take_the_keywords_of_their_flags(tmp_path):
    (tmp_path / "t.csv").write_bytes("s,o,r\n12,город,in\n".encode("cp1251"))
    (tmp_path / "r.txt").write_bytes("4\t2\t0.5\turban(X,да) <= in(X,город)\n".encode("cp1251"))
    model = oddslog.Model()
    how = {"header": True, "text": "triples:s", "columns": {"triples": ["s", "r", "o"]}}
    model.add_triples("t.csv", encoding="cp1251", **how)
    model.add_rules("r.txt", encoding="cp1251")
    assert [(a.args, a.probability) for a in model.query("urban(_,_)").values()] == [
        (("12", "да"), 0.5)
    ]
