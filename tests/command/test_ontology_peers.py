"""Certain answers of random ontologies, against other reasoners."""

import json
import random
from pathlib import Path

import owlrl
import pytest
import rdflib

PREFIXES = """@prefix e: <x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
NAMES, CLASSES, PROPERTIES = list("abcde"), ["c0", "c1", "c2", "c3"], ["p0", "p1", "p2"]
RL_AXIOMS = [
    "{c} rdfs:subClassOf {d}",
    "{c} owl:equivalentClass [ owl:intersectionOf ({d} {e}) ]",
    "[ owl:unionOf ({c} {d}) ] rdfs:subClassOf {e}",
    "[ owl:oneOf ({a} {b}) ] rdfs:subClassOf {c}",
    "[ owl:onProperty {p} ; owl:someValuesFrom {c} ] rdfs:subClassOf {d}",
    "{c} rdfs:subClassOf [ owl:onProperty {p} ; owl:allValuesFrom {d} ]",
    "{c} owl:equivalentClass [ owl:onProperty {p} ; owl:hasValue {a} ]",
    "{c} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxCardinality 1 ]",
    "{c} rdfs:subClassOf [ owl:onProperty {p} ; owl:maxQualifiedCardinality 1 ; owl:onClass {d} ]",
    "{c} owl:hasKey ({p} {p})",  # owlrl 7.6 does not compare the last property of a key.
    "{p} rdfs:subPropertyOf {q}",
    "{p} owl:equivalentProperty {q}",
    "{p} owl:inverseOf {q}",
    "{p} rdfs:domain {c}",
    "{p} rdfs:range {c}",
    "{p} owl:propertyChainAxiom ({q} {r})",
    "{p} a owl:SymmetricProperty",
    "{p} a owl:TransitiveProperty",
    "{p} a owl:FunctionalProperty",
    "{p} a owl:InverseFunctionalProperty",
    "{a} owl:sameAs {b}",
]
# Each with its rule for Nemo. No property leads back to a class, so the chase ends.
EXISTENTIAL_AXIOMS = [
    ("{c} rdfs:subClassOf [ owl:onProperty {p} ; owl:someValuesFrom e:{v} ]",
     "{p}(?X,!Y), {v}(!Y) :- {c}(?X)"),
    ("e:v0 rdfs:subClassOf [ owl:onProperty {p} ; owl:someValuesFrom e:v1 ]",
     "{p}(?X,!Y), v1(!Y) :- v0(?X)"),
    ("[ owl:onProperty {p} ; owl:someValuesFrom e:{v} ] rdfs:subClassOf e:found",
     "found(?X) :- {p}(?X,?Y), {v}(?Y)"),
    ("[ owl:onProperty {p} ; owl:someValuesFrom e:found ] rdfs:subClassOf e:above",
     "above(?X) :- {p}(?X,?Y), found(?Y)"),
    ("{p} rdfs:subPropertyOf {q}", "{q}(?X,?Y) :- {p}(?X,?Y)"),
    ("{p} rdfs:subPropertyOf [ owl:inverseOf {q} ]", "{q}(?Y,?X) :- {p}(?X,?Y)"),
    ("{p} owl:propertyChainAxiom ({q} {r})", "{p}(?X,?Z) :- {q}(?X,?Y), {r}(?Y,?Z)"),
]  # fmt: skip


def random_names(pick):
    chosen = pick.sample(NAMES, 2) + pick.sample(CLASSES, 3) + pick.sample(PROPERTIES, 3)
    return dict(zip("abcdepqr", chosen, strict=True))


def turtle(text, names, **others):
    return text.format(**{key: f"e:{name}" for key, name in names.items()}, **others) + " .\n"


def certain_answers(oddslog, graph, classes):
    """As tuples of a predicate and its arguments, without their namespace."""
    declared = [f"e:{c} a owl:Class .\n" for c in classes]
    declared += [f"e:{p} a owl:ObjectProperty .\n" for p in PROPERTIES]
    Path("g.ttl").write_text(PREFIXES + "".join(declared) + graph)
    goals = [f"e:{c}(_)" for c in classes] + [f"e:{p}(_,_)" for p in PROPERTIES]
    program = "".join(f"query({goal}).\n" for goal in goals)
    done = oddslog("-", "--graph", "g.ttl", "--iris", "prefixed", "--format", "json", input=program)
    assert done.stderr == ""
    answers = json.loads(done.stdout)["answers"]
    assert all(answer["probability"] == 1 for answer in answers)
    return {tuple(a["atom"].replace("e:", "")[:-1].replace("(", ",").split(",")) for a in answers}


def test_owl_rl_agrees_with_owlrl(oddslog):
    with_equal_names = 0
    for seed in range(25):
        pick = random.Random(seed)
        texts = pick.sample(RL_AXIOMS, 6) + ["{a} a {c}"] * 4 + ["{a} {p} {b}"] * 5
        graph = "".join(turtle(text, random_names(pick)) for text in texts)
        closure = rdflib.Graph().parse(data=PREFIXES + graph, format="turtle")
        owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
        local = [[node.removeprefix("x:") for node in triple] for triple in closure]
        named = [(s, p, o) for s, p, o in local if s in NAMES]
        expected = {(o, s) for s, p, o in named if p == str(rdflib.RDF.type) and o in CLASSES}
        expected |= {(p, s, o) for s, p, o in named if p in PROPERTIES}
        assert certain_answers(oddslog, graph, CLASSES) == expected, graph
        with_equal_names += any(p == str(rdflib.OWL.sameAs) and s != o for s, p, o in named)
    assert with_equal_names > 5


def test_existential_axioms_agree_with_nemo(oddslog):
    nemo = pytest.importorskip("nmo_python", reason="nemo-python is not installed")
    classes = [*CLASSES, "v0", "v1", "found", "above"]
    through_unnamed = 0
    for seed in range(40):
        pick = random.Random(seed)
        facts = [("{a} a {c}", "{c}({a})")] * 5 + [("{a} {p} {b}", "{p}({a},{b})")] * 2
        graph = rules = ""
        for text, rule in EXISTENTIAL_AXIOMS[:4] + pick.choices(EXISTENTIAL_AXIOMS, k=6) + facts:
            names, value = random_names(pick), pick.choice(["v0", "v1"])
            graph += turtle(text, names, v=value)
            rules += rule.format(**names, v=value) + " .\n"
        mentioned = [name for name in classes + PROPERTIES if f"{name}(" in rules]
        engine = nemo.NemoEngine(nemo.load_string(rules + f"@output {', '.join(mentioned)} ."))
        engine.reason()
        rows = {
            (name, *(str(value).strip("<>") for value in row))
            for name in mentioned
            for row in engine.result(name)
        }
        expected = {row for row in rows if set(row[1:]) <= set(NAMES)}
        assert certain_answers(oddslog, graph, classes) == expected, graph
        through_unnamed += any(row[0] == "found" for row in expected)
    assert through_unnamed > 10
