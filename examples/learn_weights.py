"""Learns the weights of rules from labelled answers, by gradient descent on a compiled circuit.

The labels are drawn from the same program under known weights, so the result can be judged.
"""

import numpy as np

import oddslog

RULES = """
0.5::buys(Person) :- saw_advert(Person).
0.5::buys(Person) :- friend(Person, Friend), owns(Friend).
0.5::buys(Person) :- person(Person).
"""
TRUE_WEIGHTS = [0.4, 0.25, 0.05]
PEOPLE = 3000

random = np.random.default_rng(0)
people = np.arange(PEOPLE)
model = oddslog.Model(RULES)
model.add_facts("person", people)
model.add_facts("saw_advert", people[random.random(PEOPLE) < 0.4])
model.add_facts("owns", people[random.random(PEOPLE) < 0.3])
model.add_facts("friend", random.integers(PEOPLE, size=(3 * PEOPLE, 2)))

# The facts are certain, so the parameters are the three rules' weights.
circuit = model.compile("buys(_)")
lines = [parameter.location.line if parameter.location else 0 for parameter in circuit.parameters]
truth = np.array([TRUE_WEIGHTS[line - 2] for line in lines])
labels = random.random(len(circuit.answers)) < circuit.evaluate(truth)

# Minimise the cross-entropy, over the weights' logits so that they stay between 0 and 1.
logits = np.zeros(len(circuit.parameters))
for _ in range(150):
    weights = 1 / (1 + np.exp(-logits))
    predicted = circuit.evaluate(weights)
    upstream = np.where(labels, -1 / predicted, 1 / (1 - predicted)) / len(labels)
    logits -= 10 * circuit.gradient(weights, upstream) * weights * (1 - weights)

for line, learnt, true in sorted(zip(lines, weights, truth, strict=True)):
    print(f"learnt {learnt:.2f}, true {true:.2f}: {RULES.splitlines()[line - 1].split('::')[1]}")
