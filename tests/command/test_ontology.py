"""Reasoning over graphs: equality and existential axioms against a chase of each world."""

import itertools
import json
import random
from collections import defaultdict
from pathlib import Path

import pytest

PREFIXES = """@prefix e: <x:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""
NAMES, CLASSES, PROPERTIES = ["a", "b", "c"], ["c0", "c1", "c2", "c3"], ["p0", "p1", "p2"]


@pytest.fixture
def ask(oddslog):
    def run(triples, rules, *goals):
        Path("g.ttl").write_text(PREFIXES + triples)
        words = ["--graph", "g.ttl", "--confidence-property", "e:w", "--iris", "prefixed"]
        words += [word for goal in goals for word in ("-q", goal)]
        done = oddslog("-", *words, "--format", "json", "--quiet", "--effort", "1", input=rules)
        return {a["atom"]: a for a in json.loads(done.stdout)["answers"]}

    return run


def probabilities(answers):
    assert all(a["kind"] == "exact" for a in answers.values())
    return {atom: pytest.approx(a["probability"]) for atom, a in answers.items()}


def random_axiom(pick):
    """Its Turtle, and a rule as (head, body). `?` marks the head of an existential."""
    (c, d), (p, q) = pick.sample(CLASSES, 2), pick.sample(PROPERTIES, 2)
    some = f"[ owl:onProperty e:{p} ; owl:someValuesFrom e:{d} ]"
    every = f"[ owl:onProperty e:{p} ; owl:allValuesFrom e:{d} ]"
    existential = f"e:{c} rdfs:subClassOf {some}", ("?", p, d), [(c, "X")]
    return pick.choice(
        [
            existential,
            existential,
            (f"{some} rdfs:subClassOf e:{c}", (c, "X"), [(p, "X", "Y"), (d, "Y")]),
            (f"e:{c} rdfs:subClassOf {every}", (d, "Y"), [(c, "X"), (p, "X", "Y")]),
            (f"e:{c} rdfs:subClassOf e:{d}", (d, "X"), [(c, "X")]),
            (f"e:{p} rdfs:range e:{c}", (c, "Y"), [(p, "X", "Y")]),
            (f"e:{p} rdfs:subPropertyOf [ owl:inverseOf e:{q} ]", (q, "Y", "X"), [(p, "X", "Y")]),
            (f"e:{p} a owl:TransitiveProperty", (p, "X", "Z"), [(p, "X", "Y"), (p, "Y", "Z")]),
            (f"e:{p} a owl:FunctionalProperty", ("=", "Y", "Z"), [(p, "X", "Y"), (p, "X", "Z")]),
        ]
    )


def matches(body, facts, known):
    if not body:
        yield known
        return
    for row in list(facts[body[0][0]]):
        more = dict(known)
        if all(more.setdefault(v, x) == x for v, x in zip(body[0][1:], row, strict=True)):
            yield from matches(body[1:], facts, more)


def chase(given, rules):
    """The facts about names that follow; None if the individuals do not end soon."""
    facts = defaultdict(set)
    for name, *row in given:
        facts[name].add(tuple(row))
    rules = [*rules, (("=", "Y", "X"), [("=", "X", "Y")])]
    rules += [((c, "Y"), [("=", "X", "Y"), (c, "X")]) for c in CLASSES]
    for p in PROPERTIES:
        rules += [((p, "Y", "Z"), [("=", "X", "Y"), (p, "X", "Z")])]
        rules += [((p, "Z", "Y"), [("=", "X", "Y"), (p, "Z", "X")])]
    size = -1
    while size < (size := sum(map(len, facts.values()))):
        for head, body in rules:
            for found in matches(body, facts, {}):
                if head[0] != "?":
                    facts[head[0]].add(tuple(found[v] for v in head[1:]))
                    continue
                new = f"{found['X']}.{head[1]}{head[2]}"
                if new.count(".") > 3:
                    return None
                facts[head[1]].add((found["X"], new))
                facts[head[2]].add((new,))
    return {
        f"e:{name}({','.join('e:' + x for x in row)})"
        for name, rows in facts.items()
        for row in rows
        if name != "=" and set(row) <= set(NAMES)
    }


def test_random_ontologies_agree_with_the_chase(ask):
    compared = with_unnamed = 0
    for seed in range(60):
        pick = random.Random(seed)
        axioms = [random_axiom(pick) for _ in range(6)]
        p, q = pick.sample(PROPERTIES, 2)
        rules = [axiom[1:] for axiom in axioms] + [(("q", "X"), [(p, "X", "Y"), (q, "Y", "Z")])]
        facts = {(pick.choice(CLASSES), pick.choice(NAMES)) for _ in range(3)}
        facts.add((pick.choice(PROPERTIES), *pick.sample(NAMES, 2)))
        facts.add((pick.choice([*PROPERTIES, "="]), *pick.sample(NAMES, 2)))
        facts = sorted(facts)
        if (whole := chase(facts, rules)) is None:
            continue
        expected = defaultdict(float)
        for world in itertools.product([False, True], repeat=len(facts)):
            weight = 0.3 ** sum(world) * 0.7 ** (len(facts) - sum(world))
            for atom in chase(itertools.compress(facts, world), rules):
                expected[atom] += weight

        triples = [axiom[0] for axiom in axioms]
        triples += [f"e:{c} a owl:Class" for c in CLASSES]
        triples += [f"e:{p} a owl:ObjectProperty" for p in PROPERTIES]
        for name, x, *y in facts:
            verb = "owl:sameAs" if name == "=" else f"e:{name}"
            triples.append(
                f"e:{x} " + (f"{verb} e:{y[0]}" if y else f"a {verb}") + " {| e:w 0.3 |}"
            )
        goals = [f"e:{c}(_)" for c in [*CLASSES, "q"]] + [f"e:{p}(_,_)" for p in PROPERTIES]
        found = ask(" .\n".join([*triples, ""]), f"e:q(X) :- e:{p}(X,Y), e:{q}(Y,_).", *goals)
        assert probabilities(found) == expected, seed
        compared += 1
        with_unnamed += whole != chase(facts, [rule for rule in rules if rule[0][0] != "?"])
    assert compared > 40
    assert with_unnamed > 5


ENDLESS = """e:cell rdfs:subClassOf [ owl:onProperty e:from ; owl:someValuesFrom e:cell ] .
e:from owl:inverseOf e:to ; rdfs:range e:old ; a owl:FunctionalProperty .
e:a a e:cell {| e:w 0.7 |} ."""


def test_endless_axiom_is_exact_where_the_query_needs_few_individuals(ask):
    rules = "q(X) :- e:old(Z), e:to(Z,Y), e:from(X,Y)."
    found = ask(ENDLESS, rules, "q(_)", "e:cell(_)", "e:from(_,_)")
    assert probabilities(found) == {"q(e:a)": 0.7, "e:cell(e:a)": 0.7}


def test_unnamed_individuals_are_neither_counted_nor_told_apart(ask):
    rules = """two(X) :- e:from(X,Y), e:from(X,Z), Y \\= Z.
        0.5::each(X) :- e:from(X,_).
        orphan(X) :- owl:'Thing'(X), \\+ has(X).  has(X) :- e:from(X,_)."""
    found = ask(
        ENDLESS + " e:a e:from e:b {| e:w 0.2 |} .", rules, "two(_)", "each(e:a)", "orphan(e:a)"
    )
    assert probabilities(found) == {"each(e:a)": 0.1, "orphan(e:a)": 0.3 * 0.8}


def test_keys_and_rules_make_names_the_same(ask):
    triples = """e:book owl:hasKey (e:isbn) . e:a a e:book, e:sold ; e:isbn 7 .
        e:b a e:book {| e:w 0.5 |} ; e:isbn 7.0 . e:c e:isbn 7 ."""
    found = ask(triples, "0.2::owl:sameAs(e:b,e:d).", "e:sold(_)", "owl:sameAs(e:d,_)")
    assert probabilities(found) == {
        "e:sold(e:a)": 1,
        "e:sold(e:b)": 0.5,
        "e:sold(e:d)": 0.1,
        "owl:sameAs(e:d,e:a)": 0.1,
        "owl:sameAs(e:d,e:b)": 0.2,
        "owl:sameAs(e:d,e:d)": 1,
    }


def test_classes_of_an_individual_can_be_asked(ask):
    found = ask("e:a a e:cat {| e:w 0.4 |} . e:cat rdfs:subClassOf e:pet .", "", "rdf:type(e:a,_)")
    assert probabilities(found) == {
        "rdf:type(e:a,e:cat)": 0.4,
        "rdf:type(e:a,e:pet)": 0.4,
        "rdf:type(e:a,owl:'Thing')": 1,
    }


@pytest.mark.parametrize("mode", ["explain", "mpe", "map", "sample --as-evidence"])
def test_prefixes_change_nothing_but_the_spelling(oddslog, mode):
    program = ":- prefix(ex, 'http://e.org/'). 0.6::p(ex:a). q(X) :- p(X). query(q(_))."
    Path("iris.pl").write_text(program)
    whole = oddslog(*mode.split(), "iris.pl").stdout
    short = oddslog(*mode.split(), "iris.pl", "--iris", "prefixed").stdout
    assert "'http://e.org/a'" in whole
    assert short.split() == whole.replace("'http://e.org/a'", "ex:a").split()


def test_a_term_can_call_what_owl_implies(ask):
    triples = "e:a a e:cat {| e:w 0.4 |} ; owl:sameAs e:b ."
    found = ask(triples, "q(Y) :- call(owl:sameAs,e:a,Y), call(rdf:type,Y,e:cat).", "q(_)")
    assert probabilities(found) == {"q(e:a)": 0.4, "q(e:b)": 0.4}
