import csv
import io
import json
import re
from pathlib import Path

import pytest


def probabilities(done):
    return {answer["atom"]: answer["probability"] for answer in json.loads(done.stdout)["answers"]}


def test_text_is_the_default_and_nothing_else_is_printed(oddslog):
    done = oddslog("paths.pl")
    assert (done.stdout, done.stderr) == ("path(a,c):\t0.44      \n", "")


def test_files_and_standard_input_form_one_program(oddslog):
    done = oddslog("paths.pl", "-", "--format=json", input="query(edge(a,b)).")
    assert list(probabilities(done)) == ["edge(a,b)", "path(a,c)"]


def test_queries_and_evidence_add_to_the_programs_own(oddslog):
    words = ["-q", "edge(a,b)", "-e", "\\+edge(a,c)", "paths.pl", "--query", "edge(b,_)"]
    expected = {"edge(a,b)": 0.5, "edge(b,c)": 0.6, "path(a,c)": 0.3}
    assert probabilities(oddslog(*words, "--format", "json")) == pytest.approx(expected)


def test_a_goal_is_passed_on_whole(oddslog):
    done = oddslog("-", "-q", "p([a,b],'x y')", "--format", "json", input="p([a,b],'x y').")
    assert list(probabilities(done).values()) == [1]


def test_a_program_without_a_query_gets_a_warning(oddslog):
    assert "no query" in oddslog("-", input="a.").stderr
    assert not oddslog("-", "-q", "p(b,_)", input="p(a,a).").stderr


def test_a_file_may_look_like_an_option(oddslog):
    Path("paths.pl").rename("-p.pl")
    assert "0.44" in oddslog("--", "-p.pl").stdout


@pytest.mark.parametrize(
    "flags",
    [
        "--method exact",
        "--method tcp -k sdd --magic plain",
        "--method tcp-naive --magic off --depth 9",
        "--join-order written -j1 --grounding-limit 10",
        "--effort 1 -c 0.01 --epsilon 0.1 --confidence 0.9 --seed 3 -t 100 --memory 4G",
        "--combine --logspace --nologspace --propagate-evidence --dont-propagate-evidence",
        "--propagate-weights --recursion-limit 5000 -d -T -t 0",
        *(f"-k {name}" for name in ["sdd", "sddx", "bdd", "nnf", "ddnnf", "kbest", "fsdd", "fbdd"]),
    ],
)
def test_flags_that_leave_the_answer_alone(oddslog, flags):
    assert oddslog(*flags.split(), "paths.pl").stdout.split() == ["path(a,c):", "0.44"]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ("", "no program"),
        ("paths.pl --nonsense", "--nonsense"),
        ("paths.pl --method", "--method needs a value"),
        ("paths.pl --method fast", "auto|exact"),
        ("paths.pl --format xml", "text|prolog"),
        ("paths.pl --depth 2", "--method tcp"),
        ("paths.pl --timeout -1", "--timeout"),
        ("paths.pl --header --no-header", "--header"),
        ("paths.pl --top 2", "explain"),
        ("paths.pl --restarts=2", "only for oddslog lfi"),
        ("mpe paths.pl --best 1", "--best"),
        ("--facts paths.pl", "give --query"),
        ("paths.pl --treads 2", "did you mean --threads?"),
        ("--stats mpe paths.pl", "must come first"),
        ("explain paths.pl --top -1", "--top"),
        ("explain paths.pl --format csv", "csv"),
        ("paths.pl --symbolic", "--symbolic"),
        ("paths.pl -L lib", "--library"),
        *((f"{mode} paths.pl", mode) for mode in ["lfi", "bn", "shell"]),
    ],
)
def test_bad_usage(oddslog, words, named):
    done = oddslog(*words.split(), status=2)
    assert named in done.stderr and not done.stdout


def test_bad_input_is_located(oddslog):
    Path("typo.pl").write_text("far(X) :- pth(a,X).\nquery(far(_)).\n")
    done = oddslog("paths.pl", "typo.pl", "--format", "json", status=1)
    head, line, caret, hint = done.stderr.splitlines()
    assert head.startswith("typo.pl:1:11: error: ") and not done.stdout
    assert line[caret.index("^") :].startswith("pth")
    assert hint.startswith("hint: ") and "path" in hint
    assert "absent.pl" in oddslog("absent.pl", status=1).stderr
    assert "--facts reads it" in oddslog(".", status=1).stderr


def test_help_and_the_manual_name_the_same_options(oddslog, root):
    text = oddslog("--help").stdout
    assert max(map(len, text.splitlines())) <= 100
    reference = (root / "docs/command.md").read_text().split("## Options")[1].split("\n## ")[0]
    option = re.compile(r"--[a-z][a-z-]+")
    assert set(option.findall(text)) == set(option.findall(reference))


@pytest.mark.parametrize("mode", ["explain", "ground", "mpe", "map", "dt", "sample", "lfi", "db"])
def test_each_mode_has_its_own_help_and_the_manual_has_its_flags(oddslog, root, mode):
    assert re.search(f"^  {mode} ", oddslog("--help").stdout, re.M)
    text = oddslog(mode, "--help").stdout
    assert text.startswith(f"Usage: oddslog {mode} ") and max(map(len, text.splitlines())) <= 100
    manual = (root / "docs/command.md").read_text() + (root / "docs/modes.md").read_text()
    option = re.compile(r"--[a-z][a-z-]+")
    assert "--timeout" in option.findall(text)
    assert set(option.findall(text)) <= set(option.findall(manual))


def test_the_version_is_the_packages(oddslog, root):
    name, version = oddslog("--version").stdout.split()
    assert name == "oddslog" and f'version = "{version}"' in (root / "pyproject.toml").read_text()


def test_statistics_go_to_standard_error(oddslog):
    done = oddslog("paths.pl", "--stats")
    assert done.stdout == oddslog("paths.pl").stdout
    assert re.search(r"^total +[\d.]+ s", done.stderr, re.M)


def test_table_flags_and_quiet(oddslog):
    Path("zip.csv").write_text("one,code\ntwo,1234\n")
    words = ["--facts", "zip.csv", "-q", "zip(_,_)", "--format", "json"]
    assert "warning" in oddslog(*words).stderr
    assert not oddslog(*words, "--quiet").stderr
    assert len(probabilities(oddslog(*words, "--no-header"))) == 2
    assert probabilities(oddslog(*words, "--header", "--text", "zip:code")) == {
        "zip(two,'1234')": 1
    }


@pytest.mark.parametrize("format", ["csv", "tsv"])
def test_tables_that_are_written_read_back(oddslog, format):
    atoms = r"""a 'New\x20\York' '=1+1' '12' '007' '' 'a,b' 'a\tb' 'a\nb' 'it''s' '"' '@' -3 1.5"""
    program = "".join(f"0.5::p({atom}).\n" for atom in atoms.split())
    written = oddslog("-", "-q", "p(_)", "--format", format, input=program).stdout
    dialect = "excel" if format == "csv" else "excel-tab"
    rows = [row[1:3] for row in csv.reader(io.StringIO(written), dialect)]
    assert [cell for cell, _ in rows if cell[0] in "=+-@"] == ["-3"]
    with Path(f"p.{format}").open("w", newline="") as table:
        csv.writer(table, dialect).writerows(rows)
    read = oddslog("--facts", f"p.{format}", "-q", "p(_)")
    assert read.stdout == oddslog("-", "-q", "p(_)", input=program).stdout


def test_sampled_answers_are_marked(oddslog):
    text = oddslog("paths.pl", "--method", "sample", "--confidence", "0.999").stdout
    assert re.fullmatch(r"path\(a,c\):\t~0\.4\d+ \(99\.9%: 0\.4\d+ to 0\.4\d+\)\n", text)
    (answer,) = json.loads(oddslog("paths.pl", "--method=sample", "--format=json").stdout)[
        "answers"
    ]
    assert answer["kind"] == "bounded"
    assert answer["sampled"]["low"] < 0.44 < answer["sampled"]["high"]


def test_a_depth_bound_is_incomplete_but_no_failure(oddslog):
    chain = "".join(f"0.9::edge({i},{i + 1}). " for i in range(9))
    words = ["paths.pl", "-", "-q", "path(0,_)", "--method=tcp", "--depth=2", "--format=json"]
    done = oddslog(*words, input=chain)
    assert json.loads(done.stdout)["complete"] is False and "missing" in done.stderr


def test_explain(oddslog):
    both, best = (oddslog("explain", "paths.pl", "--top", top).stdout for top in "21")
    assert both.startswith("path(a,c):\t0.44\n") and "paths.pl:3" in best
    assert len(best) < len(both)
    assert oddslog("explain", "paths.pl", "--format", "dot").stdout.startswith("digraph")


def test_the_ground_program_has_the_same_answers(oddslog):
    words = ["paths.pl", "-q", "path(_,_)", "-e", "path(a,c)"]
    assert oddslog("-", input=oddslog("ground", *words).stdout).stdout == oddslog(*words).stdout


def test_the_transformed_program(oddslog):
    transformed = oddslog("paths.pl", "--print-transformed").stdout
    assert ":-" in transformed
    assert transformed != oddslog("paths.pl", "--print-transformed", "--magic", "off").stdout


def test_skipped_axioms_are_listed_on_request(oddslog):
    Path("g.nt").write_text("<a> <http://www.w3.org/2002/07/owl#disjointWith> <b> .\n")
    assert "g.nt:1" not in oddslog("paths.pl", "--graph", "g.nt").stderr
    assert "g.nt:1" in oddslog("paths.pl", "--graph", "g.nt", "--list-skipped-axioms").stderr


def test_a_ground_program_has_no_variables(oddslog):
    program = "0.5::b(1). 0.5::b(2). p(X) :- \\+b(X). r :- p(_). s :- p(1). query(r). query(s)."
    ground = oddslog("ground", "-", input=program).stdout
    assert oddslog("-", input=ground).stdout.split() == ["r:", "0.25", "s:", "0.5"]
