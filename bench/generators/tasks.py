"""Seeded programs for mpe, map, dt, lfi and sample."""

from collections.abc import Iterator
from itertools import product
from random import Random


def tracking(steps: int) -> Iterator[str]:
    """A hidden Markov model: a cart goes round three stations, and a sensor often errs."""
    pick, station = Random(steps), 0
    yield "station(0,0)."
    for t in range(1, steps + 1):
        station = (station + pick.choices(range(3), (70, 22, 8))[0]) % 3
        reading = (station + pick.choices(range(3), (72, 17, 11))[0]) % 3
        yield f"0.7::advance({t},0); 0.22::advance({t},1); 0.08::advance({t},2)."
        yield f"0.72::slip({t},0); 0.17::slip({t},1); 0.11::slip({t},2)."
        for old, step in product(range(3), repeat=2):
            if t > 1 or old == 0:
                body = f"station({t - 1},{old}), advance({t},{step})"
                yield f"station({t},{(old + step) % 3}) :- {body}."
        for true in range(3):
            yield f"sensed({t}) :- station({t},{true}), slip({t},{(reading - true) % 3})."
        yield f"evidence(sensed({t}))."
    yield f"query(station({steps},_))."


def faults(parts: int) -> Iterator[str]:
    """Each alarm watches two neighbouring parts. Which are broken?"""
    pick = Random(parts)
    for i in range(parts):
        yield f"{pick.uniform(0.05, 0.4):.3f}::broken({i}). query(broken({i}))."
    for i in range(1, parts):
        yield f"0.8::alarm({i}) :- broken({i - 1}). 0.7::alarm({i}) :- broken({i})."
        yield f"0.04::alarm({i}). evidence(alarm({i}),{pick.choice(('true', 'false'))})."


def marketing(people: int) -> Iterator[str]:
    """Whom to advertise to, where friends pass the word both ways (Van den Broeck et al. 2010)."""
    pick = Random(people)
    for i in range(people):
        yield f"?::advert({i}). {pick.uniform(0.15, 0.4):.2f}::buys({i}) :- advert({i})."
        yield f"utility(buys({i}),5). utility(advert({i}),-2)."
        for friend in pick.sample(range(i), min(i, 1 + i % 2)):
            yield f"0.35::buys({i}) :- buys({friend}). 0.35::buys({friend}) :- buys({i})."


def network(variables: int, examples: int) -> tuple[list[str], list[str]]:
    """A Bayesian network to learn, and examples from it with a sixth of the values missing."""
    pick = Random(variables)
    parents = [sorted(pick.sample(range(max(0, i - 4), i), min(i, 2))) for i in range(variables)]
    tables = [
        {row: pick.uniform(0.1, 0.9) for row in product((True, False), repeat=len(own))}
        for own in parents
    ]
    program = []
    for i, table in enumerate(tables):
        for row in table:
            body = [f"x{j}" if on else f"\\+x{j}" for j, on in zip(parents[i], row, strict=True)]
            program.append(f"t(0.5)::x{i}{' :- ' if body else ''}{', '.join(body)}.")
    lines = []
    for _ in range(examples):
        world: list[bool] = []
        for own, table in zip(parents, tables, strict=True):
            world.append(pick.random() < table[tuple(world[j] for j in own)])
        seen = [i for i in range(variables) if pick.random() > 1 / 6]
        lines += [*(f"evidence(x{i},{str(world[i]).lower()})." for i in seen), "---"]
    return program, lines
