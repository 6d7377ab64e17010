import pytest

import oddslog

RULES = "path(X,Y) :- edge(X,Y).\npath(X,Y) :- edge(X,Z), path(Z,Y).\n"


@pytest.fixture
def rules():
    return oddslog.Model(RULES)


@pytest.fixture
def triangle():
    return oddslog.Model(RULES + "0.5::edge(a,b).\n0.6::edge(b,c).\n0.2::edge(a,c).\n")
