"""The modes as a user meets them. tests/tasks checks their numbers against enumeration."""

import json
import math
import re
from pathlib import Path

import pytest


def write(name, text):
    Path(name).write_text(text)
    return name


@pytest.fixture
def solve(oddslog):
    def run(mode, text, *words, **how):
        done = oddslog(mode, write("model.pl", text), *words, "--format", "json", **how)
        return json.loads(done.stdout)

    return run


def values(learned):
    return [parameter["value"] for parameter in learned["parameters"]]


CHAIN = """
0.6::on(0).
0.7::on(T) :- last(N), between(1,N,T), S is T-1, on(S).
0.2::on(T) :- last(N), between(1,N,T), S is T-1, \\+on(S).
0.01::blip(T) :- last(N), between(1,N,T), on(T).
0.001::blip(T) :- last(N), between(1,N,T), \\+on(T).
"""


def blips(count):
    return f"{CHAIN}last({count}).\nevidence(blip(T)) :- between(1,{count},T).\n"


@pytest.mark.parametrize(
    ("words", "text", "named"),
    [
        ([], "t(_)::a. query(a).", "oddslog lfi"),
        ([], "?::a. query(a).", "oddslog dt"),
        (["explain"], "?::a. query(a).", "oddslog dt"),
        (["mpe"], "t(0.3)::a. evidence(a).", "oddslog lfi"),
        (["sample"], "?::a. query(a).", "oddslog dt"),
        (["dt"], "t(_)::a. utility(a,1).", "oddslog lfi"),
        (["dt"], "0.5::a. query(a).", "utility/2"),
        (["dt"], "?::a; 0.5::b. utility(a,1).", "either decided or"),
        (["dt"], "?::a. b :- subquery(a,P), P > 0.5. utility(b,1).", "subquery"),
        (["map"], "0.5::a. evidence(a).", "oddslog mpe"),
        (["lfi", "seen.ev"], "?::a.", "oddslog dt"),
        (["lfi", "seen.ev"], "0.5::a.", "t(_)::"),
        (["lfi", "seen.ev"], "t(1.5)::a.", "between 0 and 1"),
        (["lfi", "seen.ev"], "t(_)::b.", "seen.ev:1:10"),
        (["mpe"], "0.5::a. evidence(a). evidence(\\+a).", "cannot hold together"),
        (["sample"], "0.5::a. evidence(a). evidence(\\+a). query(a).", "cannot hold together"),
    ],
)
def test_a_wrong_program_is_told_what_it_needs(oddslog, words, text, named):
    write("seen.ev", "evidence(a).")
    done = oddslog(*words[:1], write("model.pl", text), *words[1:], status=1)
    assert named in done.stderr and not done.stdout


def test_a_tiny_score_keeps_its_digits(oddslog, solve):
    log = math.log(0.6) + 400 * math.log(0.7 * 0.8 * 0.01 * 0.999)
    assert solve("mpe", blips(400))["log_score"] == pytest.approx(log, abs=1e-8)
    mantissa, exponent = oddslog("mpe", "model.pl").stdout.split()[-1].split("e")
    assert math.log10(float(mantissa)) + int(exponent) == pytest.approx(
        log / math.log(10), abs=1e-8
    )


def test_choices_that_are_not_atoms_are_named_apart(solve):
    best = solve("mpe", "0.2::a. 0.7::b :- a. 0.1::b.\nevidence(b).")
    assert best["assignment"] == {"a": True, "choice(1:9,b)": True, "choice(1:0,b)": False}


def test_a_decision_for_each_grounding(solve):
    best = solve(
        "dt",
        "0.3::sky(grey); 0.7::sky(blue). ?::coat :- sky(S). cold :- sky(grey), \\+coat.\n"
        "utility(coat, -1). utility(cold, -10).",
    )
    assert best["assignment"] == {"choice(1:33,coat,blue)": False, "choice(1:33,coat,grey)": True}
    assert best["score"] == pytest.approx(-0.3)


@pytest.mark.parametrize("mode", ["mpe", "map", "dt"])
def test_a_hard_problem_gets_its_best_with_bounds(solve, network, mode):
    text = network() + "".join(f"evidence(reach({i})).\n" for i in range(50, 60))
    if mode == "map":
        text = network() + "query(reach(I)) :- between(1,9,I)."
    if mode == "dt":
        text = network() + "?::reach(I) :- between(1,5,I). utility(reach(I), 1) :- between(6,9,I)."
    best = solve(mode, text, "--effort", "0.2")
    assert best["kind"] == "bounded" and best["assignment"]
    assert 0 <= best["lower"] <= best["score"] <= best["upper"] > best["lower"]


def test_a_limit_gives_the_best_so_far(solve, network):
    text = network() + "".join(f"evidence(reach({i})).\n" for i in range(50, 60))
    best = solve("mpe", text, "--effort", "1000", "--timeout", "3", status=3)
    assert best["kind"] == "bounded" and best["score"] > 0


def test_rare_evidence_is_sampled_exactly(oddslog, solve):
    shares = solve("sample", blips(200), "-q", "on(0)", "--estimate", "-N", "4000")["estimates"]
    exact = float(oddslog("model.pl", "-q", "on(0)").stdout.split()[1])
    assert shares["on(0)"] == pytest.approx(exact, abs=0.03)


def test_sample_layouts(oddslog):
    write("model.pl", "0.0::a. 0.25::b. c :- b. evidence(c). query(a). query(c).")
    assert oddslog("sample", "model.pl", "-N2").stdout == "c.\n----------------\nc.\n"
    done = oddslog("sample", "model.pl", "--oneline", "--with-facts", "--with-probability")
    assert done.stdout == "c. b. % Probability: 0.25\n"
    assert oddslog("sample", "model.pl", "--format", "csv").stdout == "a,c\nfalse,true\n"
    draws = [oddslog("sample", "paths.pl", "-N", "99", "-s", seed).stdout for seed in "112"]
    assert draws[0] == draws[1] != draws[2]


@pytest.mark.parametrize("form", [["--as-evidence"], ["--format", "csv"]], ids=["ev", "csv"])
def test_sampled_weights_are_learned_back(oddslog, solve, form):
    text = """
        knows(a,b). knows(b,a). knows(b,c). knows(c,a). person(X) :- knows(X,_).
        0.2::ill(X) :- person(X).
        0.6::ill(Y) :- knows(X,Y), ill(X).
        0.5::says(X,fine); 0.35::says(X,bad); 0.15::says(X,awful) :- ill(X).
        query(ill(_)). query(says(_,_)).
    """
    examples = "worlds.csv" if "csv" in form else "worlds.ev"
    oddslog("sample", write("true.pl", text), "-N", "10000", *form, "-o", examples)
    learned = solve("lfi", re.sub(r"0\.\d+", "t(_)", text), examples)
    assert values(learned) == pytest.approx([0.2, 0.6, 0.5, 0.35, 0.15], abs=0.02)


def test_a_start_of_zero_stays_unless_an_example_forbids_it(solve):
    examples = write("half.ev", "evidence(a).\n---\nevidence(a,false).\n")
    assert values(solve("lfi", "t(0.3)::a. t(0.0)::a.", examples)) == [pytest.approx(0.5), 0]
    assert values(solve("lfi", "t(0.0)::a.", examples)) == [pytest.approx(0.5)]


def test_the_written_model_runs_from_any_folder(oddslog, solve):
    write("sizes.csv", "name\nsmall\n-1\n")
    write("more.pl", "t(_,S)::fits(S) :- size(S), (true ; fail).  % one for each size\n")
    write(
        "seen.ev", "evidence(fits(small)). evidence(\\+fits(-1)).\n---\nevidence(\\+fits(small))."
    )
    text = ":- use_module(library(db)), consult(more).\n:- csv_load('sizes.csv', size).\n"
    Path("out").mkdir()
    learned = solve("lfi", text, "seen.ev", "-O", "out/learned.pl")
    assert {p["text"]: p["value"] for p in learned["parameters"]} == pytest.approx(
        {"t(_,small)::fits(small)": 0.5, "t(_,-1)::fits(-1)": 0}
    )
    assert oddslog("learned.pl", "-q", "fits(small)", cwd="out").stdout.split()[1] == "0.5"


def test_the_written_model_has_no_rule_that_was_made_of_data(solve):
    write("seen.ev", "evidence(q(x,y)). evidence(a).\n---\nevidence(\\+a).")
    data = ["--triples", write("facts.tsv", "x\tp\ty\n")]
    data += ["--rules", write("mined.txt", "4\t2\t0.5\tq(X,Y) <= p(X,Y)\n")]
    data += ["--graph", write("g.nt", "<c> <http://www.w3.org/2002/07/owl#equivalentClass> <d> .")]
    solve("lfi", "t(_)::a.", "seen.ev", *data, "-O", "learned.pl")
    assert Path("learned.pl").read_text() == "0.5::a.\n"


def test_an_impossible_example_has_its_place(oddslog, solve):
    write("model.pl", "t(_)::a; t(_)::b.")
    write("seen.ev", "evidence(a).\n---\n% none\nevidence(a,false).\nevidence(b,false).\n")
    error = oddslog("lfi", "model.pl", "seen.ev", status=1).stderr
    assert error.startswith("seen.ev:4:1: error: example 2 is impossible") and "--nonorm" in error
    assert values(solve("lfi", "t(_)::a; t(_)::b.", "seen.ev", "--nonormalize")) == [0.5, 0]


def test_leaks_explain_what_the_rules_cannot(solve):
    write("seen.ev", "evidence(\\+a). evidence(b).")
    learned = solve("lfi", "t(_)::a. b :- a.", "seen.ev", "-l", "0.01", "-O", "learned.pl")
    assert learned["score"] == pytest.approx(math.log(0.01))
    assert Path("learned.pl").read_text() == "0::a. b :- a.\n0.01::b.\n"


def test_an_untouched_parameter_is_warned_of(oddslog):
    write("model.pl", "t(_)::a.\nt(0.3)::b :- \\+a.\nt(0.4)::c.")
    done = oddslog("lfi", "model.pl", write("seen.ev", "evidence(a). evidence(\\+b)."))
    assert done.stdout.startswith("0.0 [1.0, ") and ", 0.4] [t(_)::a, t(0.3)::b" in done.stdout
    assert "model.pl:3:1: warning: no example bears on t(0.4)::c" in done.stderr


def test_a_table_as_a_spreadsheet_writes_it(solve):
    write("seen.csv", ";a(1,2);\r\n0;TRUE;\r\n;;\r\n1;False;\r\n2;NA;\r\n")
    assert values(solve("lfi", "t(_)::a(1,2).", "seen.csv")) == [0.5]


def test_labels_reach_the_top_down_grounder(solve):
    text = "t(_)::a(1). t(_)::a(2). some(N) :- findall(X, call(a,X), Xs), length(Xs,N)."
    write("seen.ev", "evidence(some(1)). evidence(a(1)).\n---\nevidence(some(2)).")
    assert values(solve("lfi", text, "seen.ev")) == pytest.approx([1, 0.5])


def test_pseudo_counts_and_a_cap_on_iterations(solve):
    write("seen.tsv", "a\n1\n1\n1\n")
    assert values(solve("lfi", "t(_)::a.", "seen.tsv", "--pseudo-count", "1")) == [0.8]
    unlearned = solve("lfi", "t(0.5)::a.", "seen.tsv", "-n", "0")
    assert unlearned["score"] == pytest.approx(3 * math.log(0.5)) and not unlearned["converged"]


def test_an_example_far_below_the_range_of_doubles(solve):
    seen = "".join(f"evidence(blip({t})).\n" for t in range(1, 401))
    text = CHAIN.replace("0.6::", "t(_)::") + "last(400)."
    learned = solve("lfi", text, write("seen.ev", seen))
    on, off = 1.0, 0.0
    for _ in range(400):
        on, off = (0.7 * on + 0.2 * off), (0.3 * on + 0.8 * off) * 0.1
    assert learned["score"] == pytest.approx(math.log(on + off) + 400 * math.log(0.01))


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("e.csv", "a\nmaybe\n", "e.csv:2:1: error: expected true or false"),
        ("e.csv", "a,a\n1\n", "e.csv:2:1: error: this row has 1 cells"),
        ("e.csv", "a(\n1\n", "column 1 of e.csv"),
        ("e.ev", "evidence(a(X)).", "e.ev:1:10: error: "),
        ("e.ev", "evidence(a, yes).", "e.ev:1:13: error: "),
        ("e.ev", "evidence(a) :- b.", "e.ev:1:1: error: "),
    ],
)
def test_bad_examples_are_located(oddslog, name, text, named):
    done = oddslog("lfi", write("model.pl", "t(_)::a."), write(name, text), status=1)
    assert named in done.stderr
