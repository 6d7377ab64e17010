"""Trains a PyTorch classifier through a program. It sees pairs of digits, but only their sums.

An "image" here is a noisy point near its digit's own corner, so that no data set is needed.
"""

import torch

import oddslog

DIGITS = 5
SIDES = ["left", "right"]

# The weights of the two disjunctions are placeholders for the classifier's outputs.
model = oddslog.Model("total(S) :- digit(left, A), digit(right, B), S is A + B.")
for side in SIDES:
    model.add_program("; ".join(f"1/{DIGITS}::digit({side}, {d})" for d in range(DIGITS)) + ".")
circuit = model.compile("total(_)")
layer = oddslog.torch.Layer(circuit)

# The circuit has its own order of parameters and of answers.
outputs = [f"digit({side},{d})" for side in SIDES for d in range(DIGITS)]
output_of_parameter = [outputs.index(parameter.text) for parameter in circuit.parameters]
answer_of_sum = torch.tensor([circuit.answers.index(f"total({s})") for s in range(2 * DIGITS - 1)])

torch.manual_seed(0)
digits = torch.randint(DIGITS, (500, 2))
images = torch.eye(DIGITS)[digits] + 0.2 * torch.randn(500, 2, DIGITS)
labels = answer_of_sum[digits.sum(dim=1)]

network = torch.nn.Linear(DIGITS, DIGITS)
optimiser = torch.optim.Adam(network.parameters(), lr=0.1)
for _ in range(100):
    weights = network(images).softmax(dim=-1).flatten(1)[:, output_of_parameter]
    loss = torch.nn.functional.nll_loss(layer(weights).log(), labels)
    optimiser.zero_grad()
    loss.backward()
    optimiser.step()

accuracy = (network(images).argmax(dim=-1) == digits).float().mean().item()
print(f"Digits read correctly: {accuracy:.0%}")
