"""Programs of the kinds that specialised exact solvers are made for."""

from collections.abc import Iterator
from itertools import product
from random import Random

STATES = 5


def sparse_network(nodes: int) -> Iterator[str]:
    """A Bayesian network whose rows are certain, or allow two states. A tenth of it is observed."""
    random = Random(0)
    world: list[int] = []
    for node in range(nodes):
        parents = random.sample(range(max(0, node - 8), node), min(node, 2))
        for row in product(range(STATES), repeat=len(parents)):
            states = random.sample(range(STATES), random.randint(1, 2) if parents else 2)
            first = random.randint(1, 99)
            labels = [f"{first / 100}::", f"{(100 - first) / 100}::"] if len(states) > 1 else [""]
            heads = "; ".join(f"{p}n{node}(s{s})" for p, s in zip(labels, states, strict=True))
            body = ", ".join(f"n{i}(s{s})" for i, s in zip(parents, row, strict=True))
            yield f"{heads} :- {body}." if body else f"{heads}."
            if list(row) == [world[parent] for parent in parents]:
                world.append(random.choice(states))
        if node % 10 == 9:
            yield f"evidence(n{node}(s{world[node]}))."
        else:
            yield from (f"query(n{node}(s{state}))." for state in range(STATES))


def deterministic_grid(side: int, certain: float) -> Iterator[str]:
    """Each cell depends on two neighbours. A share of the rows are 0 or 1 (Sang et al. 2005)."""
    random = Random(0)
    for x, y in product(range(side), repeat=2):
        parents = [f"cell({a},{b})" for a, b in ((x - 1, y), (x, y - 1)) if min(a, b) >= 0]
        for signs in product(("", "\\+"), repeat=len(parents)):
            is_certain = parents and random.random() < certain
            percent = random.choice((0, 100)) if is_certain else random.randint(1, 99)
            head = f"{percent / 100}::cell({x},{y})" if percent < 100 else f"cell({x},{y})"
            body = ", ".join(sign + parent for sign, parent in zip(signs, parents, strict=True))
            if percent > 0:
                yield f"{head} :- {body}." if body else f"{head}."
    yield f"query(cell({side - 1},{side - 1}))."


def undirected_grid(side: int) -> Iterator[str]:
    """Are two opposite corners connected?"""
    random = Random(side)
    for node in range(side * side):
        neighbours = [node - 1] * (node % side > 0) + [node - side] * (node >= side)
        yield from (
            f"{random.randint(40, 90) / 100}::wire({n + 1},{node + 1})." for n in neighbours
        )
    yield "powered(1)."
    yield "powered(To) :- powered(From), (wire(From,To) ; wire(To,From))."
    yield f"query(powered({side * side}))."
