"""The Python package: circuits, a loaded model and a cluster. Timed inside one process."""

import importlib
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from bench.answers import Answer, Answers, disagreement, exactly
from bench.generators import networks, specialised
from bench.harness import PEERS, Bench, experiment
from bench.report import Cell, Table, ratio
from bench.workload import Workload


def _load(workload: Workload) -> Any:
    model = importlib.import_module("oddslog").Model
    return model.from_files(*workload.programs, facts=workload.facts, header=False, quiet=True)


def _timed(bench: Bench, work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median time, and the last result."""
    clock = time.process_time if bench.clock == "cpu" else time.perf_counter
    times = []
    for _ in range(repeats):
        start = clock()
        result = work()
        times.append(clock() - start)
    return statistics.median(times), result


def _intervals(answers: Any) -> Answers:
    return {atom: Answer(a.probability, a.lower, a.upper) for atom, a in answers.items()}


def _smokers(people: int) -> Iterator[str]:
    """With every probability on a fact of its own, since ProbLog sets weights by a fact's name."""
    yield from (f"0.3::stressed({person})." for person in range(1, people + 1))
    for one, other in networks.power_law(people, 1.4, Random(people)):
        yield f"0.2::sways({one},{other}). 0.2::sways({other},{one})."
    yield "smokes(P) :- stressed(P). smokes(P) :- sways(Q,P), smokes(Q). query(smokes(_))."


def _problog_reevaluates(bench: Bench, workload: Workload, rows: list[dict[str, float]]) -> Any:
    if bench.problog_binary is None:
        return None
    python = Path(bench.problog_binary).resolve().with_name("python3")
    script = PEERS / "problog_reevaluate.py"
    request = {"program": workload.text(), "rows": rows, "limit": bench.limit}
    command = [python if python.exists() else sys.executable, "-I", script]
    reply = subprocess.check_output(command, input=json.dumps(request).encode(), cwd=bench.scratch)
    return json.loads(reply)


@experiment("library-circuit")
def circuit(bench: Bench) -> Table:
    """A batch of 1,000 weight vectors, beside ProbLog re-evaluating its compiled SDD."""
    numpy = importlib.import_module("numpy")
    ours = ["Parameters", "Compile (s)", "Evaluate (s)", "Gradient (s)"]
    theirs = ["ProbLog (s)", "Vectors it ran", "ProbLog / oddslog", "Agree"]
    table = Table(
        "1,000 weight vectors, beside ProbLog's compiled SDD", ["Program", *ours, *theirs]
    )
    programs = {f"grid-{side}": networks.grid(side) for side in bench.pick([2], [3, 4, 5])}
    programs |= {f"smokers-{people}": _smokers(people) for people in bench.pick([4], [8, 12])}
    calls = 10 * bench.repeats  # Each takes about a millisecond.
    for name, clauses in programs.items():
        workload = bench.data.program(name, clauses)
        compiling, compiled = _timed(bench, _load(workload).compile)
        names = [parameter.text for parameter in compiled.parameters]
        weights = numpy.random.default_rng(0).uniform(0.05, 0.95, (1000, len(names)))
        evaluating, values = _timed(bench, partial(compiled.evaluate, weights), calls)
        differentiating, _ = _timed(bench, partial(compiled.gradient, weights, values), calls)

        rows = [dict(zip(names, row, strict=True)) for row in weights.tolist()]
        beside: list[Cell] = [None] * len(theirs)
        if peer := _problog_reevaluates(bench, workload, rows):
            # ProbLog stops at the limit; each vector costs it the same.
            ran = len(peer["values"])
            seconds = peer[bench.clock] * len(rows) / ran
            expected = [[row[atom] for atom in compiled.answers] for row in peer["values"]]
            close = numpy.allclose(values[:ran], expected, rtol=1e-9, atol=0)
            agree = bench.verdict(workload.name, None if close else "the circuits differ")
            beside = [seconds, ran, ratio(seconds, evaluating), agree]
            table.compare("A circuit on 1,000 weight vectors", "ProbLog", evaluating, seconds)
        table.add(workload.name, len(names), compiling, evaluating, differentiating, *beside)
    return table


@experiment("library-compile")
def compilation(bench: Bench) -> Table:
    """Compiling a hard program to a circuit, against solving it once."""
    columns = ["Program", "Solve (s)", "Compile (s)", "Compile / solve", "Agree"]
    table = Table("`model.compile` against `model.query`, one run", columns)
    names = ["munin2", "munin4", "bngrid-50", "ugrid-10x10", "diagnosis-16"]
    nodes, side = bench.pick((20, 4), (1000, 10))
    for workload in bench.data.cases(*(f"hard/{name}" for name in names)) or [
        bench.data.program(f"network-{nodes}", specialised.sparse_network(nodes)),
        bench.data.program(f"wires-{side}", specialised.undirected_grid(side)),
    ]:
        solving, answers = _timed(bench, _load(workload).query)
        seconds, compiled = _timed(bench, _load(workload).compile)
        values = map(exactly, compiled.evaluate([compiled.weights])[0])
        evaluated = dict(zip(compiled.answers, values, strict=True))
        agree = bench.verdict(workload.name, disagreement(_intervals(answers), evaluated))
        table.add(workload.name, solving, seconds, ratio(seconds, solving), agree)
        table.compare("Compiling a circuit", "oddslog solving once", seconds, solving)
    return table


@experiment("library-loaded")
def loaded(bench: Bench) -> Table:
    """Selective queries on a model that holds LUBM(10). The first run is timed apart."""
    scale = bench.pick(1, 10)
    columns = ["Query", "Answers", "Load (s)", "First run (s)", "Later runs (s)", "Load / later"]
    table = Table(f"Selective queries on a loaded LUBM({scale})", columns)
    loading, model = _timed(bench, partial(_load, bench.data.lubm(scale)))
    for goal in "q01(_)", "q03(_)", "q10(_)":
        first, _ = _timed(bench, partial(model.query, goal))
        later, answers = _timed(bench, partial(model.query, goal), 10 * bench.repeats)
        table.add(goal, len(answers), loading, first, later, ratio(loading, later))
    return table


def local_cluster(workers: int) -> Any:
    """The client of a new Dask cluster on this machine. Each worker has one thread."""
    return importlib.import_module("distributed").Client(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


@experiment("library-cluster")
def cluster(bench: Bench) -> Table:
    """The gene network on a Dask cluster of one worker and of two, each with one thread."""
    pairs = bench.data.gene_pairs()[: bench.pick(2, 16)]
    model = _load(Workload.together("genes", pairs))
    # With ample effort the intervals' width ends the work, so both clusters do the same.
    width, effort = bench.pick((0.9, 1), (0.1, 120))
    columns = ["Workers", "Wall time (s)", "Speed-up", "Median width", "Greatest width", "Agree"]
    table = Table(
        f"{len(pairs)} pairs of genes to width {width}, on Dask workers of one thread", columns
    )
    runs: list[tuple[float, Answers]] = []
    for workers in 1, 2:
        with local_cluster(workers) as client:
            start = time.perf_counter()
            answers = _intervals(model.query(client=client, convergence=width, effort=effort))
            runs.append((seconds := time.perf_counter() - start, answers))
        widths = [answer.width for answer in answers.values()]
        agree = bench.verdict(f"{workers} workers", disagreement(answers, runs[0][1]))
        speed_up = ratio(runs[0][0], seconds)
        table.add(workers, seconds, speed_up, statistics.median(widths), max(widths), agree)
    return table
