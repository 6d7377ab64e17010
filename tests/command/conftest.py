import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def oddslog():
    """Runs the command. The file paths.pl is there for it."""
    Path("paths.pl").write_text(
        "0.5::edge(a,b). 0.6::edge(b,c). 0.2::edge(a,c).\n"
        "path(X,Y) :- edge(X,Y).\n"
        "path(X,Y) :- edge(X,Z), path(Z,Y).\n"
        "query(path(a,c)).\n"
    )

    def run(*words, status=0, input="", **how):
        how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **how}
        done = subprocess.run(["oddslog", *words], input=input, text=True, timeout=120, **how)
        assert done.returncode == status, done.stderr
        return done

    return run
