"""usage: specialists.py pyagrum|pyganak|graphillion THREADS FILE

Gives a program to a specialised solver, and prints the answers as oddslog does. Standard error has
the time of the import and the translation, and then that of the solver alone.
"""

import importlib
import os
import re
import sys
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

Solve = Callable[[], dict[str, float]]

ATOM = r"(\w+)\(([\w,]+)\)"
HEAD = rf"(?:([\d.e-]+)::)?{ATOM}"


def _rules(text: str) -> list[tuple[str, str]]:
    """The heads and the body of each clause, which stands on a line of its own."""
    lines = [line for line in text.splitlines() if not line.startswith(("%", "query", "evidence"))]
    return [(heads, body) for heads, _, body in (line.partition(":-") for line in lines)]


def bayesian_network(agrum: Any, text: str) -> Solve:
    """Each predicate is a node, each argument a state, and each clause a row of a table."""
    agrum.setNumberOfThreads(int(os.environ["OMP_NUM_THREADS"]))
    states: dict[str, dict[str, int]] = {}
    for node, state in re.findall(ATOM, re.sub(r"(?m)^%.*", "", text)):
        states.setdefault(node, {}).setdefault(state, len(states[node]))
    parents: dict[str, list[str]] = {}
    rows: dict[tuple[str, ...], list[float]] = {}
    for heads, body in _rules(text):
        given, alternatives = dict(re.findall(ATOM, body)), re.findall(HEAD, heads)
        node = alternatives[0][1]
        parents[node] = list(given)
        row = rows[(node, *given.values())] = [0.0] * len(states[node])
        for probability, _, state in alternatives:
            row[states[node][state]] = float(probability or 1)
    tables = {
        node: [
            p for given in product(*map(states.__getitem__, names)) for p in rows[(node, *given)]
        ]
        for node, names in parents.items()
    }
    evidence = {node: states[node][s] for node, s in re.findall(rf"evidence\({ATOM}", text)}
    queries = re.findall(rf"query\({ATOM}", text)

    def solve() -> dict[str, float]:
        network = agrum.BayesNet()
        for node, labels in states.items():
            network.add(agrum.RangeVariable(node, "", 0, len(labels) - 1))
        for node, table in tables.items():
            for parent in reversed(parents[node]):  # A table's first variable runs fastest.
                network.addArc(parent, node)
            network.cpt(node).fillWith(table)
        engine = agrum.LazyPropagation(network)
        engine.setEvidence(evidence)
        engine.makeInference()
        marginals = {node: engine.posterior(node).tolist() for node in dict(queries)}
        return {f"{node}({s})": marginals[node][states[node][s]] for node, s in queries}

    return solve


def boolean_network(ganak: Any, text: str) -> Solve:
    """The encoding of Sang, Beame and Kautz (2005). A row without a clause is 0."""
    atoms = dict.fromkeys(re.findall(r"\w+\([\d,]+\)", text))
    number = {atom: i for i, atom in enumerate(atoms, 1)}
    tables: dict[int, dict[tuple[int, ...], float]] = {i: {} for i in number.values()}
    for head, body in _rules(text):
        ((probability, name, arguments),) = re.findall(HEAD, head)
        literals = re.findall(r"(\\\+)?(\w+\([\d,]+\))", body)
        row = tuple(-number[atom] if sign else number[atom] for sign, atom in literals)
        tables[number[f"{name}({arguments})"]][row] = float(probability or 1)
    (query,) = re.findall(r"query\((.*)\)\.", text)
    clauses = [[number[query]]]
    weights: dict[int, float] = {}
    for node, table in tables.items():
        for row in product(*[(parent, -parent) for parent in next(iter(table), ())]):
            unless, chance = [-literal for literal in row], table.get(row, 0)
            if chance in (0, 1):
                clauses.append([*unless, node if chance else -node])
                continue
            coin = len(number) + len(weights) // 2 + 1
            weights |= {coin: chance, -coin: 1 - chance}
            clauses += [[*unless, -coin, node], [*unless, coin, -node]]

    def solve() -> dict[str, float]:
        counter = ganak.WeightedCounter()
        counter.new_vars(len(number) + len(weights) // 2)
        counter.add_clauses(clauses)
        for literal, weight in weights.items():
            counter.set_lit_weight(literal, weight)
        return {query: counter.count()}

    return solve


def undirected_network(graphillion: Any, text: str) -> Solve:
    """The probabilistic facts are the edges, and node 1 is the source."""
    edges = {
        (int(a), int(b)): float(p) for p, a, b in re.findall(r"([\d.]+)::\w+\((\d+),(\d+)", text)
    }
    ((name, target),) = re.findall(rf"query\({ATOM}", text)

    def solve() -> dict[str, float]:
        # Its default order of the edges takes over twenty times as long on grids.
        graphillion.GraphSet.set_universe(list(edges), traversal="bfs", source=1)
        return {f"{name}({target})": graphillion.GraphSet.reliability(edges, [1, int(target)])}

    return solve


def main() -> None:
    module, os.environ["OMP_NUM_THREADS"], path = sys.argv[1:]
    translators = {
        "pyagrum": bayesian_network,
        "pyganak": boolean_network,
        "graphillion": undirected_network,
    }
    start = time.perf_counter()
    solve = translators[module](importlib.import_module(module), Path(path).read_text())
    print(f"translate {time.perf_counter() - start:.6f} s", file=sys.stderr)
    start = time.perf_counter()
    answers = solve()
    print(f"solve {time.perf_counter() - start:.6f} s", file=sys.stderr)
    for atom, probability in answers.items():
        print(f"{atom}:\t{probability!r}")


if __name__ == "__main__":
    main()
