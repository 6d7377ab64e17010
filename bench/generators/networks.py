"""Networks whose lineage is hard: friends, grids, web pages and interacting proteins."""

from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from random import Random

PROTEINS = 3700
PAGES = 195
TOPICS = [f"topic{i}" for i in range(5)]


def power_law(nodes: int, edges_per_node: float, random: Random) -> list[tuple[int, int]]:
    """Preferential attachment (Barabási and Albert 1999) of the nodes 1 to `nodes`."""
    edges = [(1, 2)]
    for node in range(3, nodes + 1):
        wanted = min(node - 1, int(edges_per_node + random.random()))
        chosen: set[int] = set()
        while len(chosen) < wanted:
            chosen.add(random.choice(random.choice(edges)))
        edges += [(other, node) for other in sorted(chosen)]
    return edges


def smokers(people: int, edges_per_person: float, seed: int) -> Iterator[str]:
    yield from (f"person({i})." for i in range(1, people + 1))
    friendships = power_law(people, edges_per_person, Random(f"{people} {seed}"))
    yield from (f"knows({one},{other})." for one, other in friendships)


def grid(side: int) -> Iterator[str]:
    """Can one corner reach the opposite one, over edges to the right, down and diagonally?"""
    for x, y, (right, down) in product(range(side), range(side), [(1, 0), (0, 1), (1, 1)]):
        if x + right < side and y + down < side:
            yield f"0.5::arc(n{x}_{y},n{x + right}_{y + down})."
    yield "visited(n0_0)."
    yield "visited(To) :- arc(From,To), visited(From)."
    yield f"query(visited(n{side - 1}_{side - 1}))."


def _write_table(path: Path, rows: Iterable[Iterable[object]]) -> None:
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def write_pages(folder: Path) -> None:
    """Like the Cornell part of WebKB: 195 pages, 100 words, 5 topics and some 300 links."""
    random = Random(0)
    words = [f"word{i}" for i in range(100)]
    links = []
    for old, new in power_law(PAGES, 1.35, random):
        both = [(f"page{old}", f"page{new}"), (f"page{new}", f"page{old}")]
        links += both if random.random() < 0.15 else [random.choice(both)]
    _write_table(folder / "link.tsv", links)
    mentions = [
        (f"page{page}", word)
        for page in range(1, PAGES + 1)
        for word in random.sample(words, random.randint(10, 65))
    ]
    _write_table(folder / "mentions.tsv", mentions)
    for name, causes in ("word_weight", words), ("link_weight", TOPICS):
        rows = [(*pair, f"{random.uniform(0.01, 0.1):.4f}") for pair in product(causes, TOPICS)]
        _write_table(folder / f"{name}.tsv", rows)


def page_topics() -> list[str]:
    return [f"topic(page{page},{topic})" for page, topic in product(range(1, PAGES + 1), TOPICS)]


def write_genes(folder: Path) -> None:
    """Like a yeast interaction network: hubs and many leaves, a few sure edges and many weak."""
    random = Random(0)
    edges = set(power_law(PROTEINS, 1, random))
    ends = [end for edge in sorted(edges) for end in edge]
    while len(edges) < 14_300:
        one, other = sorted(random.sample(ends, 2))
        if one != other:
            edges.add((one, other))
            ends += one, other
    rows = [
        (f"protein{one}", f"protein{other}", f"{0.1 + 0.89 * random.random() ** 3:.2f}")
        for one, other in sorted(edges)
    ]
    _write_table(folder / "binds.tsv", rows)


def gene_pairs() -> list[str]:
    random = Random(0)
    pairs = [random.sample(range(1, PROTEINS + 1), 2) for _ in range(50)]
    return [f"query(connected(protein{one},protein{other}))." for one, other in pairs]


def gene_source() -> list[str]:
    return ["query(connected(_,protein1))."]


def mined(queries: int) -> Iterator[str]:
    """Rules like those mined from a knowledge graph, whose closure is too large to ground."""
    yield "0.8::binds(A,B) :- binds(B,A)."
    yield "0.1::binds(A,C) :- binds(A,B), binds(B,C)."
    yield from (f"query(binds(protein{i},protein{2 * i + 1}))." for i in range(1, queries + 1))
