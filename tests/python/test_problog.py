"""ProbLog's usual scripts, with only their imports changed."""

import random
from pathlib import Path

import pytest

import oddslog
from oddslog.problog import get_evaluatable
from oddslog.problog.formula import LogicFormula
from oddslog.problog.learning import lfi
from oddslog.problog.logic import Constant, Term, Var
from oddslog.problog.program import PrologFile, PrologString, SimpleProgram
from oddslog.problog.sdd_formula import SDD
from oddslog.problog.tasks import sample

LAWN = "0.3::rain. 0.5::hose. wet :- rain ; hose. query(rain). evidence(wet)."
RAIN, HOSE = Term("rain"), Term("hose")


def test_evidence_replaces_that_of_the_program():
    Path("lawn.pl").write_text(LAWN)
    formula = get_evaluatable().create_from(PrologFile("lawn.pl"))
    assert formula.evaluate() == {RAIN: pytest.approx(0.3 / 0.65)}
    assert formula.evaluate(evidence={HOSE: False}) == {RAIN: pytest.approx(0.3)}
    assert formula.evaluate(evidence={HOSE: False}, keep_evidence=True) == {RAIN: pytest.approx(1)}


def test_a_program_can_be_built_from_terms():
    coin, heads, lost, query, c = *map(Term, ["coin", "heads", "lost", "query"]), Var("C")
    program = SimpleProgram()
    program += coin(Constant(1))
    program += heads(c, p=0.4) << coin(c)
    program += lost(c) << (coin(c) & ~heads(c))
    program += query(lost(None))
    ((atom, probability),) = SDD.create_from(LogicFormula.create_from(program)).evaluate().items()
    assert (atom.signature, atom.args[0].value, probability) == ("lost/1", 1, pytest.approx(0.6))


def test_terms_of_answers_have_their_arguments():
    program = PrologString("""p('a, (b', f(-1.5, [x,y]), "s", 1+2). query(p(_,_,_,_)).""")
    (atom,) = get_evaluatable("ddnnf").create_from(program).evaluate()
    assert list(map(str, atom.args)) == ["'a, (b'", "f(-1.5,[x, y])", '"s"', "1+2"]
    assert float(atom.args[1].args[0]) == -1.5


def test_samples_can_be_learned_from():
    random.seed(1)
    worlds = list(sample.sample(PrologString("0.3::rain. query(rain)."), n=500, format="dict"))
    share = sum(world[RAIN] for world in worlds) / 500
    assert share == pytest.approx(0.3, abs=0.08)
    assert set(sample.sample(PrologString(LAWN), n=50)) == {"rain.", ""}

    examples = [list(world.items()) for world in worlds]
    _, weights, atoms, _, problem = lfi.run_lfi(PrologString("t(_)::rain."), examples)
    assert (weights, atoms) == ([pytest.approx(share)], [RAIN])
    assert "::rain" in problem.get_model()


def test_what_is_lacking_names_our_way():
    formula = get_evaluatable().create_from(PrologString(LAWN))
    with pytest.raises(oddslog.UnsupportedError, match="Model.compile"):
        formula.evaluate(weights={RAIN: 0.1})
    with pytest.raises(oddslog.UnsupportedError, match="oddslog.Model"):
        formula.to_dot()
    with pytest.raises(ImportError, match="oddslog.Model"):
        from oddslog.problog.engine import DefaultEngine  # noqa: F401
