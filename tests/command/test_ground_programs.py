"""Large programs without variables, which get no magic rules."""

import json

import pytest

STEPS = 600

# A Markov chain with two states, spelt out step by step.
CHAIN = "0.5::on(0).\n" + "".join(
    f"0.999::on({t + 1}) :- on({t}).\n0.002::on({t + 1}) :- \\+on({t}).\n" for t in range(STEPS)
)


def test_a_spelt_out_chain_needs_no_demand(oddslog):
    program = CHAIN + f"query(on({STEPS}))."
    expected = 0.5
    for _ in range(STEPS):
        expected = 0.999 * expected + 0.002 * (1 - expected)
    (answer,) = json.loads(oddslog("-", "--format=json", input=program).stdout)["answers"]
    assert answer["probability"] == pytest.approx(expected, abs=1e-9)
    transformed = oddslog("-", "--print-transformed", input=program).stdout.splitlines()
    assert not [line for line in transformed if line.startswith("mgc_") and ":-" in line]


def test_a_rule_that_nobody_asks_for_still_raises_nothing(oddslog):
    program = CHAIN + "p(1) :- on(1). p(2) :- 1/0 > 0. query(p(1))."
    assert oddslog("-", input=program).stdout.split() == ["p(1):", "0.5005"]
