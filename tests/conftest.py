"""Points the tests at the build in $ODDSLOG_BUILD, by default build/."""

import os
import random
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("ODDSLOG_BUILD", "build")

sys.path.insert(0, str(BUILD / "python"))
os.environ["PYTHONPATH"] = str(BUILD / "python")
os.environ["PATH"] = f"{BUILD}{os.pathsep}{os.environ['PATH']}"


def pytest_sessionstart(session):
    if not (BUILD / "oddslog").is_file():
        pytest.exit(f"{BUILD}/oddslog is not built; run make test")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test runs in an empty folder."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def sanitized():
    return "ODDSLOG_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()


@pytest.fixture
def network():
    """Makes reachability over a random graph. With 60 nodes, no exact method can finish."""

    def make(nodes=60, degree=6, name="reach"):
        pick = random.Random(nodes)
        pairs = [(a, b) for a in range(nodes) for b in pick.sample(range(nodes), degree) if a != b]
        edges = "".join(f"0.22::{name}_edge({a},{b}).\n" for a, b in pairs)
        return f"{edges}{name}(0).\n{name}(Y) :- {name}(X), {name}_edge(X,Y).\n"

    return make
