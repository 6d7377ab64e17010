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


def networks(network, sizes, degree):
    program = "".join(network(n, degree, name) for n, name in zip(sizes, NAMES, strict=True))
    return oddslog.Model(program), [f"{name}(9)" for name in NAMES]


def test_exact_answers_equal_the_local_ones(client, network):
    model, goals = networks(network, [18, 19, 20, 21], degree=3)
    before = tasks_sent(client)
    remote = model.query(goals, client=client, method="exact")
    assert tasks_sent(client) > before
    assert remote.exact and remote == model.query(goals, method="exact")


def test_a_killed_worker_loses_no_answer(client, network, recwarn):
    model, goals = networks(network, [60, 61, 62, 63], degree=6)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(model.query, goals, client=client, effort=3, convergence=0)
        os.kill(eventually(lambda: solving(client))[0], signal.SIGKILL)
        remote = running.result()
    assert remote.complete and not recwarn
    for atom, local in model.query(goals, method="sample").items():
        assert remote[atom].sampled and remote[atom].lower > 0
        assert remote[atom].probability == pytest.approx(local.probability, abs=0.03)


def test_a_timeout_frees_the_workers(client, network):
    model, goals = networks(network, [60, 61, 62, 63], degree=6)
    with pytest.raises(oddslog.LimitError):
        model.query(goals, client=client, effort=1e6, convergence=0, timeout=1)
    eventually(lambda: not solving(client))


def test_tasks_that_the_cluster_fails_are_solved_locally(client, network, monkeypatch):
    model, goals = networks(network, [18, 19, 20, 21], degree=3)
    monkeypatch.setattr("oddslog._cluster._solve", lambda query, task: 1 / 0)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        assert model.query(goals, client=client, method="exact").exact
