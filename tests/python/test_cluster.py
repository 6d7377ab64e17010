"""Against a real cluster of separate processes on loopback."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import oddslog

NAMES = ["p", "q", "r", "s"]


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **local) as own,
        Client(own) as client,
    ):
        yield client


def solving(client):
    """The process ids of the workers that are inside the engine."""

    def process_if_solving():
        from oddslog._cluster import _running

        return os.getpid() if _running else None

    return [process for process in client.run(process_if_solving).values() if process]


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def tasks_sent(client):
    log = client.run_on_scheduler(lambda dask_scheduler: list(dask_scheduler.transition_log))
    return len({transition[0] for transition in log})


@pytest.fixture
def unsolvable(network):
    program = "".join(network(60 + i, name=name) for i, name in enumerate(NAMES))
    return oddslog.Model(program + "".join(f"query({name}(9)). " for name in NAMES))


@pytest.fixture
def solvable():
    """Three separate grids, each too hard to be solved on the spot."""
    return oddslog.Model("""
        P::arc(G,_X,_Y,_Direction) :- P is 0.5 + G/10.
        on(G,0,0) :- between(1,3,G).
        on(G,X,Y) :- on(G,W,Y), W < 17, X is W+1, arc(G,X,Y,east).
        on(G,X,Y) :- on(G,X,N), N < 17, Y is N+1, arc(G,X,Y,south).
        query(on(_,17,17)).
    """)


def test_exact_answers_equal_the_local_ones(client, solvable):
    before = tasks_sent(client)
    remote = solvable.query(client=client, method="exact")
    assert tasks_sent(client) > before
    assert remote.exact and remote == solvable.query(method="exact")


def test_a_killed_worker_loses_no_answer(client, unsolvable, recwarn):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(unsolvable.query, client=client, effort=3, convergence=0)
        os.kill(eventually(lambda: solving(client))[0], signal.SIGKILL)
        remote = running.result()
    assert remote.complete and not recwarn
    for atom, local in unsolvable.query(method="sample").items():
        assert remote[atom].sampled and remote[atom].lower > 0
        assert remote[atom].probability == pytest.approx(local.probability, abs=0.03)


def test_a_timeout_frees_the_workers(client, unsolvable):
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(unsolvable.query, client=client, effort=1e6, convergence=0, timeout=4)
        eventually(lambda: solving(client))
        with pytest.raises(oddslog.LimitError):
            running.result()
    eventually(lambda: not solving(client))


def test_tasks_that_the_cluster_fails_are_solved_locally(client, solvable, monkeypatch):
    monkeypatch.setattr("oddslog._cluster._solve", lambda query, task: 1 / 0)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        assert solvable.query(client=client, method="exact").exact
