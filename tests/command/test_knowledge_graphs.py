import gzip
import re
from pathlib import Path

import pytest

TRIPLES = "ann\t_parent\tbo\nbo\t_parent\t007\nann\tlives in\tParis_(Texas),_US\n7\t_parent\t12\n"
AMIE = (
    "Loading files... \nLoaded 4 facts in 0.1 s using 1 MB\n"
    "Rule\tHead Coverage\tStd Confidence\tPCA Confidence\tPositive Examples\n"
    "?b  _parent  ?a   => ?a  child  ?b\t0.9\t0,5\t0.7\t3\n"
    "?a  child  ?c  ?c  child  ?b   => ?a  grandchild  ?b\t0.9\t0.8\t0.7\t3\n"
    "?a  _parent  12   => ?a  likes  007\t0.9\t0.25\t0.7\t3\n"
    "Mining done in 0.1 s\n3 rules mined.\n"
)
ANYBURL = (
    "6\t3\t0.5\tchild(X,Y) <= _parent(Y,X)\n"
    "5\t4\t0.8\tgrandchild(X,Y) <= child(X,A), child(A,Y)\n"
    "4\t1\t0.25\tlikes(X,007) <= _parent(X,12)\n"
)


@pytest.fixture
def ask(oddslog):
    def run(rules, *words, status=0):
        Path("train.txt").write_text(TRIPLES)
        Path("rules").write_bytes(rules if isinstance(rules, bytes) else rules.encode())
        return oddslog("--triples", "train.txt", "--rules", "rules", *words, status=status)

    return run


@pytest.mark.parametrize(
    "rules",
    [
        AMIE,
        ANYBURL,
        gzip.compress(AMIE.replace("\n", "\r\n").encode()),
        *(re.sub(r"[^\t\n]+", r'"\g<0>"', text) for text in (AMIE, ANYBURL)),
    ],
)
def test_rules_feed_each_other_unless_applied_once(ask, rules):
    queries = ["-q", "grandchild(_,_)", "-q", "likes(_,_)", "--quiet"]
    likes = ["likes(7,'007'):", "0.25"]
    assert ask(rules, *queries).stdout.split() == ["grandchild('007',ann):", "0.2", *likes]
    assert ask(rules, *queries, "--once").stdout.split() == likes


def test_anyburl_constants_loops_and_empty_bodies(ask):
    rules = (
        "2\t1\t0.5\tvisits(X,Paris_(Texas),_US) <= lives in(X,Paris_(Texas),_US), _parent(X,A)\n"
        "2\t1\t0.4\tvisits(X,me_myself_i) <= _parent(X,bo)\n"
        "9\t1\t0.1\tvisits(X,rome) <= \n"
    )
    done = ask(rules, "-q", "visits(_,_)")
    assert done.stdout.split() == [
        "visits(ann,'Paris_(Texas),_US'):",
        "0.5",
        "visits(ann,ann):",
        "0.4",
    ]
    assert "rules:3:9: warning: skipped 1 rule" in done.stderr


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        (AMIE.replace("0,5", "-Infinity"), "rules:4:40: error"),
        (AMIE.replace("?b  _parent  ?a", "?b  _parent"), "rules:4:1: error: expected triples"),
        (AMIE.replace("  => ?a  child  ?b", ""), "rules:4:1: error: expected a rule"),
        (AMIE.replace("Std Confidence", "Size"), "rules:3:1: error: these rules have no standard"),
        (ANYBURL.replace("child(A,Y)", "child(A"), "rules:2:40: error: expected an atom"),
        (ANYBURL + "nonsense\n", "rules:4:1: error: expected a rule"),
    ],
)
def test_a_bad_rule_is_located(ask, rules, said):
    assert said in ask(rules, "-q", "child(_,_)", status=1).stderr


def test_a_relation_that_is_spelt_otherwise_gets_a_warning(ask):
    assert (
        "no facts of parent/2" in ask("6\t3\t0.5\tc(X,Y) <= parent(Y,X)\n", "-q", "c(_,_)").stderr
    )


def test_triples_with_probabilities_and_chosen_columns(oddslog):
    Path("t.csv").write_text("tail,head,relation,confidence\nb,a,1,0.5\nc,b,knows,0.25\n")
    columns = ["--columns", "triples:head,relation,tail,confidence"]
    done = oddslog("--triples", "t.csv", *columns, "-q", "'1'(_,_)", "-q", "knows(_,_)")
    assert done.stdout.split() == ["'1'(a,b):", "0.5", "knows(b,c):", "0.25"]
    Path("pairs.tsv").write_text("a\tb\n")
    assert "pairs.tsv:1" in oddslog("--triples", "pairs.tsv", "-q", "a", status=1).stderr
