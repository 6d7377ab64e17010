"""Random programs with findall, aggregates, call/N and variables in facts, and their meaning.

The oracle shares nothing with the engine: it runs each world as Prolog does, depth first and
without tables, so the programs have no recursion. A term is a number, a string or a tuple of a
name and arguments; a string that starts with a capital letter or `_` is a variable.
"""

import itertools
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

Term = Any
Bindings = dict[str, Term]
NUMBERS = (1, 2, 3)
FOLDS: dict[str, Callable[[list[int]], int]] = {"sum": sum, "min": min, "max": max}
LIST_FUNCTIONS = {"length": len, "sum_list": sum, "min_list": min, "max_list": max}


@dataclass
class Clause:
    head: Term
    body: Term = "true"
    probability: float | None = None


def is_variable(term: Term) -> bool:
    return isinstance(term, str) and (term[0].isupper() or term[0] == "_")


def conjunction(*goals: Term) -> Term:
    return goals[0] if len(goals) == 1 else (",", goals[0], conjunction(*goals[1:]))


def text_of(term: Term) -> str:
    if not isinstance(term, tuple):
        return str(term)
    name, parts = term[0], [text_of(part) for part in term[1:]]
    if name == "list":
        return f"[{','.join(parts)}]"
    if name == "aggregate":
        return f"{parts[0]}<{parts[1]}>"
    if name in (",", ";", "=", "<"):
        return f"({parts[0]} {name} {parts[1]})"
    return f"{name}({','.join(parts)})"


def program_text(clauses: list[Clause], queries: list[Term]) -> str:
    lines = [":- use_module(library(lists)).", ":- use_module(library(aggregate))."]
    for clause in clauses:
        label = "" if clause.probability is None else f"{clause.probability}::"
        body = "" if clause.body == "true" else f" :- {text_of(clause.body)}"
        lines.append(f"{label}{text_of(clause.head)}{body}.")
    return "\n".join([*lines, *(f"query({text_of(query)})." for query in queries), ""])


def random_program(seed: int) -> tuple[list[Clause], list[Term]]:
    dice = random.Random(seed)
    clauses = [Clause(("number_of", n)) for n in NUMBERS]
    known = ["a", "b"]

    def goal(x: Term, y: Term) -> Term:
        name = dice.choice(known)
        plain = (name, x, y) if dice.random() < 0.7 else (name, y, x)
        return dice.choice([plain] * 4 + [("call", (name, x), y), (";", plain, (name, y, x))])

    def numbers(*variables: str) -> list[Term]:
        return [("number_of", variable) for variable in variables]

    def collecting_body() -> Term:
        inner = conjunction(goal("I", dice.choice(["X", "K", 1])), *numbers("I"))
        collect = dice.choice(["findall", "findall", "all", "all_or_none"])
        function = dice.choice(list(LIST_FUNCTIONS))
        return conjunction(*numbers("X"), (collect, "I", inner, "L"), (function, "L", "Y"))

    for name in known:
        for _ in range(dice.randint(2, 3)):
            arguments = [dice.choice(NUMBERS), dice.choice(NUMBERS)]
            if is_open := dice.random() < 0.2:
                arguments = dice.choice([["V", arguments[1]], ["V", "V"]])
            chance = None if is_open or dice.random() < 0.2 else dice.randint(1, 9) / 10
            clauses.append(Clause((name, *arguments), probability=chance))
    for name in "cd":
        head = (name, "X", "Y")
        for _ in range(dice.randint(1, 2)):
            both = conjunction(*numbers("X"), goal("X", "Y"), *numbers("Y"))
            bodies = [
                goal("X", "Y"),
                conjunction(goal("X", "Z"), goal("Z", "Y")),
                conjunction(both, ("\\+", goal("Y", "W"))),
                conjunction(both, ("<", "X", "Y")),
                collecting_body(),
            ]
            clauses.append(Clause(head, dice.choice(bodies)))
        if dice.random() < 0.3:
            clauses.append(Clause((name, dice.choice(NUMBERS), 2), probability=0.5))
        known.append(name)
    ground = conjunction(goal("X", "Y"), *numbers("X", "Y"))
    nested = conjunction(*numbers("X"), ("findall", "Y", ground, "M"), ("length", "M", "N"))
    clauses += [
        Clause(("pair", "X", "Y"), ground),
        Clause(("items", "L"), ("findall", ("f", "X", "Y"), ground, "L")),
        Clause(("counts", "L"), ("findall", "N", nested, "L")),
        Clause(("fold", "X", ("aggregate", dice.choice(list(FOLDS)), "Y")), ground),
        Clause(("measure", "X", "Y"), collecting_body()),
    ]
    queries = [("pair", "X", "Y"), ("items", "L"), ("counts", "L"), ("fold", "X", "Y")]
    return clauses, dice.sample([*queries, ("measure", "X", "Y")], 2)


def value(term: Term, bindings: Bindings) -> Term:
    while is_variable(term) and term in bindings:
        term = bindings[term]
    if isinstance(term, tuple):
        return (term[0], *(value(part, bindings) for part in term[1:]))
    return term


def unify(left: Term, right: Term, bindings: Bindings) -> Iterator[Bindings]:
    left, right = value(left, bindings), value(right, bindings)
    if left == right:
        yield bindings
    elif is_variable(left) or is_variable(right):
        yield {**bindings, left: right} if is_variable(left) else {**bindings, right: left}
    elif isinstance(left, tuple) and isinstance(right, tuple) and left[0] == right[0]:
        for first in unify(left[1], right[1], bindings):
            yield from unify(left[:1] + left[2:], right[:1] + right[2:], first)


def renamed(term: Term, name: Callable[[str], str]) -> Term:
    if isinstance(term, tuple):
        return (term[0], *(renamed(part, name) for part in term[1:]))
    return name(term) if is_variable(term) else term


def canonical(term: Term) -> Term:
    names: dict[str, str] = {}
    return renamed(term, lambda variable: names.setdefault(variable, f"_{len(names)}"))


class World:
    def __init__(self, clauses: list[Clause]) -> None:
        self.clauses = clauses
        self.uses = itertools.count()

    def instances(self, item: Term, goal: Term, bindings: Bindings) -> list[Term]:
        """An item for each distinct instance of the goal."""
        found = (canonical(value(("i", item, goal), b)) for b in self.solve(goal, bindings))
        return [instance[1] for instance in dict.fromkeys(found)]

    def solve(self, goal: Term, bindings: Bindings) -> Iterator[Bindings]:
        match value(goal, bindings):
            case "true":
                yield bindings
            case (",", first, second):
                for more in self.solve(first, bindings):
                    yield from self.solve(second, more)
            case (";", first, second):
                yield from self.solve(first, bindings)
                yield from self.solve(second, bindings)
            case ("\\+", inner):
                if next(self.solve(inner, bindings), None) is None:
                    yield bindings
            case ("<", left, right):
                if left < right:
                    yield bindings
            case ("call", closure, last):
                yield from self.solve((*closure, last), bindings)
            case ("findall", item, inner, result):
                items = [value(item, more) for more in self.solve(inner, bindings)]
                yield from unify(result, ("list", *items), bindings)
            case ("all" | "all_or_none" as name, item, inner, result):
                if (items := self.instances(item, inner, bindings)) or name != "all":
                    yield from unify(result, ("list", *items), bindings)
            case (name, ("list", *items), result) if name in LIST_FUNCTIONS:
                if items or name in ("length", "sum_list"):
                    yield from unify(result, LIST_FUNCTIONS[name](items), bindings)
            case _:
                yield from self.resolve(goal, bindings)

    def resolve(self, goal: Term, bindings: Bindings) -> Iterator[Bindings]:
        for clause in self.clauses:
            if clause.head[0] != goal[0]:
                continue
            use = f"{{}}#{next(self.uses)}".format
            head, body = renamed(clause.head, use), renamed(clause.body, use)
            if not isinstance(head[-1], tuple):
                for more in unify(goal, head, bindings):
                    yield from self.solve(body, more)
                continue
            rows = self.instances(("row", head[1], head[2][2]), body, bindings)
            for key in dict.fromkeys(row[1] for row in rows):
                result = FOLDS[head[2][1]]([row[2] for row in rows if row[1] == key])
                yield from unify(goal, (head[0], key, result), bindings)


def probabilities(clauses: list[Clause], queries: list[Term]) -> dict[str, float]:
    """Of each answer that holds in some world."""
    total: dict[str, float] = {}
    outcomes = [
        [([c], 1.0)] if c.probability is None else [([c], c.probability), ([], 1 - c.probability)]
        for c in clauses
    ]
    for chosen in itertools.product(*outcomes):
        world, weight = World([clause for kept, _ in chosen for clause in kept]), 1.0
        for _, factor in chosen:
            weight *= factor
        for atom in {text_of(value(q, b)) for q in queries for b in world.solve(q, {})}:
            total[atom] = total.get(atom, 0) + weight
    return total
