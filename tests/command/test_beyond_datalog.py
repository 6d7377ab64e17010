import json
import os

import pytest
from prolog_worlds import probabilities, program_text, random_program

SEEDS = 80 * int(os.environ.get("ODDSLOG_TEST_SCALE", "1"))


def test_random_programs_mean_what_prolog_does_in_each_world(oddslog):
    uncertain = 0
    for seed in range(SEEDS):
        clauses, queries = random_program(seed)
        text = program_text(clauses, queries)
        answers = json.loads(oddslog("-", "--format", "json", "-j1", input=text).stdout)["answers"]
        assert all(answer["kind"] == "exact" for answer in answers), text
        found = {a["atom"].replace(" ", ""): a["probability"] for a in answers if a["upper"] > 0}
        assert found == pytest.approx(probabilities(clauses, queries)), f"seed {seed}\n{text}"
        uncertain += any(probability < 1 for probability in found.values())
    assert uncertain > SEEDS / 2
