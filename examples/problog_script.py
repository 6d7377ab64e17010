"""A script for ProbLog's Python package, in which only the imports were changed."""

from oddslog.problog import PrologString, Term, get_evaluatable

program = PrologString("""
0.2::stressed(X) :- person(X).
0.3::influences(X, Y) :- friend(X, Y).
smokes(X) :- stressed(X).
smokes(X) :- influences(Y, X), smokes(Y).

person(ana). person(ben). person(cleo).
friend(ana, ben). friend(ben, ana). friend(ben, cleo).
query(smokes(cleo)).
""")

formula = get_evaluatable().create_from(program)
print(formula.evaluate())
print(formula.evaluate(evidence={Term("smokes", Term("ana")): True}))
