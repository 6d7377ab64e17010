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
        on(G,X,Y) :- on(G,W,Y), W < 20, X is W+1, arc(G,X,Y,east).
        on(G,X,Y) :- on(G,X,N), N < 20, Y is N+1, arc(G,X,Y,south).
        query(on(_,20,20)).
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
    monkeypatch.setattr("oddslog._cluster._solve", lambda *arguments: 1 / 0)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        assert solvable.query(client=client, method="exact").exact


@pytest.fixture
def stored(tmp_path):
    """A model on a database of many short chains, with facts of its own besides."""
    rules = """
        path(X,Y) :- edge(X,Y).
        path(X,Y) :- edge(X,Z), path(Z,Y).
        far(f(X),N) :- path(X,n9), N is 2**70.
    """
    model = oddslog.Model(rules)
    model.add_facts("edge", [(f"n{i}", f"n{i + 1}", 0.5 + i / 1000) for i in range(300) if i % 10])
    model.save(tmp_path / "g.odb")
    (tmp_path / "rules.pl").write_text(rules)
    model = oddslog.Model.from_files(tmp_path / "rules.pl", facts=tmp_path / "g.odb")
    (tmp_path / "rules.pl").unlink()
    model.add_facts("edge", [("new", "n1", 0.25), ("n2", "n3", 0.1)], replace=True)
    return model


def assert_same(answers, expected):
    assert answers.complete
    assert [(a.atom, a.args) for a in answers.values()] == [
        (a.atom, a.args) for a in expected.values()
    ]
    assert [a.probability for a in answers.values()] == pytest.approx(
        [a.probability for a in expected.values()], rel=1e-13
    )


@pytest.mark.filterwarnings("error")
def test_workers_ground_the_shares_of_a_database(client, stored, capsys):
    question = ["path(_,_)", "far(_,_)"], {"path(n3,n5)": True}
    answers = stored.query(*question, client=client, stats=True)
    assert "ground" not in capsys.readouterr().err
    assert_same(answers, stored.query(*question))


def test_a_worker_does_not_answer_from_another_version(client, stored, tmp_path):
    oddslog.Model("edge(n1,other).").save(tmp_path / "g.odb")
    with pytest.warns(RuntimeWarning, match="another version of the database"):
        assert_same(stored.query("path(_,_)", client=client), stored.query("path(_,_)"))


def test_a_share_outlives_its_worker(client, stored, network):
    stored.add_program(network())
    with ThreadPoolExecutor() as pool:
        asking = pool.submit(stored.query, "reach(_)", client=client, effort=2, quiet=True)
        os.kill(eventually(lambda: solving(client))[0], signal.SIGKILL)
        answers = asking.result()
    assert answers.complete and len(answers) == 60
    client.wait_for_workers(2)


def test_workers_honour_the_memory_limit(client, stored):
    stored.add_program("many(X,Y) :- between(1,3000,X), between(1,3000,Y).")
    with pytest.raises(oddslog.LimitError, match="memory limit of 200 MB"):
        stored.query("many(_,_)", client=client, memory="200M")
