"""Programs with much evidence or a rare answer, narrow enough to have exact answers too."""

from collections.abc import Iterator
from itertools import product
from random import Random


def _ring(size: int, reach: int) -> list[tuple[int, int]]:
    return [(i, (i + step) % size) for i in range(size) for step in range(1, reach + 1)]


def _grid(side: int) -> Iterator[tuple[int, int]]:
    for node in range(side * side):
        if (node + 1) % side:
            yield node, node + 1
        if node + side < side * side:
            yield node, node + side


def _evidence(atom: str, holds: bool) -> str:
    return f"evidence({atom},{str(holds).lower()})."


def contagion(random: Random, seen: int, start: float = 0.2) -> Iterator[str]:
    """A cycle of 60 people, of whom `seen` are observed in a world that is drawn."""
    size = 60
    arcs = [arc for a, b in _ring(size, 2) for arc in ((a, b), (b, a))]
    yield from (f"{start}::ill({i})." for i in range(size))
    yield from (f"0.3::ill({b}) :- ill({a})." for a, b in arcs)
    ill = {i for i in range(size) if random.random() < max(start, 0.1)}
    passing = [arc for arc in arcs if random.random() < 0.3]
    for _ in range(size):
        ill |= {b for a, b in passing if a in ill}
    yield from (_evidence(f"ill({i})", i in ill) for i in random.sample(range(size), seen))
    yield "query(ill(_))."


def noisy_or(random: Random) -> Iterator[str]:
    """60 unlikely faults, and 120 observed symptoms of four each."""
    size = 60
    faults = set(random.sample(range(size), 9))
    yield from (f"{10 ** random.uniform(-4, -1.5):.6f}::fault({i})." for i in range(size))
    for i in range(2 * size):
        causes = [(i // 2 + step) % size for step in random.sample(range(7), 4)]
        strengths = {cause: random.choice([0.05, 0.2, 0.5, 0.9]) for cause in causes}
        yield f"0.005::shows({i})."
        yield from (f"{p}::shows({i}) :- fault({cause})." for cause, p in strengths.items())
        shows = any(cause in faults and random.random() < p for cause, p in strengths.items())
        yield _evidence(f"shows({i})", shows)
    yield "query(fault(_))."


def bayesian_grid(random: Random, side: int, certain: float) -> Iterator[tuple[str, int]]:
    """The rules of each node, which has three states, and its state in a world that is drawn."""
    states: list[int] = []
    for node in range(side * side):
        parents = [a for a, b in _grid(side) if b == node]
        rules = []
        for given in product(range(3), repeat=len(parents)):
            row = random.sample((1, 0, 0) if random.random() < certain else (0.8, 0.15, 0.05), 3)
            heads = "; ".join(f"{p}::state({node},{s})" for s, p in enumerate(row) if p)
            body = ", ".join(f"state({a},{s})" for a, s in zip(parents, given, strict=True))
            rules.append(f"{heads} :- {body or 'true'}.")
            if list(given) == [states[a] for a in parents]:
                state = random.choices(range(3), row)[0]
        states.append(state)
        yield "\n".join(rules), state


def observed_grid(random: Random, certain: float) -> Iterator[str]:
    """A Bayesian network of 100 nodes, of which 40 are observed."""
    seen = random.sample(range(100), 40)
    for node, (rules, state) in enumerate(bayesian_grid(random, 10, certain)):
        yield rules
        yield f"evidence(state({node},{state}))." if node in seen else f"query(state({node},0))."


def unlikely_states(random: Random) -> Iterator[str]:
    """That every second node of a Bayesian network is in its first state."""
    yield from (rules for rules, _ in bayesian_grid(random, 6, 0))
    yield f"all :- {', '.join(f'state({node},0)' for node in range(0, 36, 2))}. query(all)."


def digit_sum(random: Random) -> Iterator[str]:
    """Twelve loaded dice whose sum is observed."""
    for die in range(12):
        row = random.sample([0.5, 0.25, 0.15, 0.06, 0.03, 0.01], 6)
        yield "; ".join(f"{p}::die({die},{face})" for face, p in enumerate(row)) + "."
    yield "sum(0,0). sum(J,T) :- sum(I,S), die(I,F), J is I+1, T is S+F."
    yield "evidence(sum(12,54)). query(die(_,5))."


def grid_path(random: Random, low: float, high: float, query: str) -> Iterator[str]:
    """An undirected grid of 7 by 7, from a node near one corner to one near the opposite one."""
    yield from (f"{random.uniform(low, high):.4f}::edge({a},{b})." for a, b in _grid(7))
    yield "reach(8). reach(Y) :- reach(X), (edge(X,Y) ; edge(Y,X))."
    yield rf"joined :- reach(40). parted :- \+reach(40). query({query})."
