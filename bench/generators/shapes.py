"""Programs unlike the benchmarks. Each generator yields the clauses of one, given its size."""

from collections.abc import Iterator
from itertools import product
from random import Random


def _label(random: Random, uncertain: bool = True) -> str:
    return f"{random.randint(5, 95) / 100}::" if uncertain else ""


def chain(length: int) -> Iterator[str]:
    """Its probability is (1 - 1/length) ** length."""
    yield "intact(0)."
    yield f"{1 - 1 / length!r}::intact(I) :- I > 0, Before is I - 1, intact(Before)."
    yield f"query(intact({length}))."


def causes(count: int) -> Iterator[str]:
    """Its probability is 1 - (1 - 1/count) ** count."""
    yield f"{1 / count:.20f}::fails :- between(1,{count},_)."
    yield "query(fails)."


def markov_observations(steps: int) -> list[bool]:
    random = Random(0)
    return [random.random() < 0.5 for _ in range(steps)]


def markov(steps: int) -> Iterator[str]:
    """A hidden Markov model, observed at each step."""
    yield "0.5::weather(0,rain); 0.5::weather(0,sun)."
    for old, rain in ("rain", 0.75), ("sun", 0.25):
        body = f"T > 0, S is T - 1, weather(S,{old})"
        yield f"{rain}::weather(T,rain); {1 - rain}::weather(T,sun) :- {body}."
    yield "0.9::wet(T) :- weather(T,rain)."
    yield "0.2::wet(T) :- weather(T,sun)."
    for step, wet in enumerate(markov_observations(steps), 1):
        yield f"evidence(wet({step}),{str(wet).lower()})."
    yield f"query(weather({steps},rain))."


def markov_answer(steps: int) -> float:
    """By the forward algorithm."""
    rain = 0.5
    for wet in markov_observations(steps):
        prior = 0.75 * rain + 0.25 * (1 - rain)
        joint = prior * (0.9 if wet else 0.1)
        rain = joint / (joint + (1 - prior) * (0.2 if wet else 0.8))
    return rain


def closure(nodes: int, uncertain: bool) -> Iterator[str]:
    """A non-linear transitive closure of a path with a few short cuts."""
    random = Random(0)
    for i in range(1, nodes):
        yield f"{_label(random, uncertain)}arc({i},{i + 1})."
        if i % 5 == 0 and i + 3 <= nodes:
            yield f"{_label(random, uncertain)}arc({i},{i + 3})."
    yield "reaches(X,Y) :- arc(X,Y)."
    yield "reaches(X,Z) :- reaches(X,Y), reaches(Y,Z)."
    yield "query(reaches(_,_))."


def same_generation(people: int, uncertain: bool) -> Iterator[str]:
    random = Random(0)
    for child in range(2, people + 1):
        yield f"{_label(random, uncertain)}parent({child},{random.randint(1, child - 1)})."
    yield "peers(X,Y) :- parent(X,P), parent(Y,P)."
    yield "peers(X,Y) :- parent(X,P), peers(P,Q), parent(Y,Q)."
    yield "query(peers(_,_))."


def points_to(variables: int, uncertain: bool) -> Iterator[str]:
    """Andersen's analysis, of procedures that have 50 variables each."""
    random = Random(0)
    for kind, share in ("address", 0.5), ("copy", 0.8), ("load", 0.2), ("store", 0.2):
        for _ in range(int(variables * share)):
            one = random.randrange(variables)
            other = one - one % 50 + random.randrange(50)
            yield f"{_label(random, uncertain)}{kind}({one},{other})."
    yield "points(P,X) :- address(P,X)."
    yield "points(P,X) :- copy(P,Q), points(Q,X)."
    yield "points(P,X) :- load(P,Q), points(Q,R), points(R,X)."
    yield "points(R,X) :- store(P,Q), points(P,R), points(Q,X)."
    yield "query(points(_,_))."


def ground_queries(count: int) -> Iterator[str]:
    random = Random(0)
    for node in range(1, count + 1):
        yield f"{_label(random)}supplies({random.randrange(node)},{node})."
    yield "powered(0)."
    yield "powered(Y) :- supplies(X,Y), powered(X)."
    yield from (f"query(powered({node}))." for node in range(1, count + 1))


def many_rules(count: int) -> Iterator[str]:
    """A tree of classes with one rule each."""
    random = Random(0)
    for i in range(1, count + 1):
        yield f"class{random.randrange(i)}(X) :- class{i}(X)."
        yield f"{_label(random)}class{i}(thing{random.randrange(100)})."
    yield "query(class0(_))."


def long_body(rows: int) -> Iterator[str]:
    """A join of twelve tables, written in a random order."""
    random = Random(0)
    for table, row in product(range(12), range(rows)):
        yield f"{_label(random)}step{table}({row},{random.randrange(rows)})."
    atoms = [f"step{i}(X{i},X{i + 1})" for i in range(12)]
    random.shuffle(atoms)
    yield f"walk(X0,X12) :- {', '.join(atoms)}."
    yield "query(walk(_,_))."


def bayesian_network(nodes: int) -> Iterator[str]:
    """Full tables over up to three of the ten nodes before. Every fifth node is observed."""
    random = Random(0)
    for node in range(nodes):
        earlier = range(max(0, node - 10), node)
        parents = random.sample(earlier, min(len(earlier), random.randint(1, 3)))
        for signs in product(("", "\\+"), repeat=len(parents)):
            body = ", ".join(f"{sign}x{i}" for sign, i in zip(signs, parents, strict=True))
            yield f"{_label(random)}x{node} :- {body or 'true'}."
        seen = random.choice(("true", "false"))
        yield f"evidence(x{node},{seen})." if node % 5 == 4 else f"query(x{node})."
