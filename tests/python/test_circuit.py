import copy
import pickle
import runpy

import numpy as np
import pytest

import oddslog

# A cycle, a shared rule weight, a disjunction and negation.
TEMPLATE = """\
{0}::edge(a,b).
{1}::edge(b,c).
{2}::edge(c,a).
{3}::start(a); {4}::start(b).
{5}::on(Y) :- on(X), edge(X,Y).
on(X) :- start(X).
dark(X) :- edge(X,_), \\+on(X).
"""
WEIGHTS = [0.5, 0.6, 0.7, 0.2, 0.3, 0.9]
GOALS = ["on(_)", "dark(b)"]


def build(weights=WEIGHTS):
    return oddslog.Model(TEMPLATE.format(*weights))


def order_of(circuit):
    """Where each parameter is in the template."""
    return [WEIGHTS.index(parameter.value) for parameter in circuit.parameters]


def random_weights(rows):
    return np.random.default_rng(0).uniform(0.05, 0.45, (rows, len(WEIGHTS)))


def test_parameters_are_the_probabilities_as_written():
    circuit = build().compile(GOALS)
    by_value = {p.value: p for p in circuit.parameters}
    assert sorted(circuit.weights) == sorted(WEIGHTS)
    assert (by_value[0.6].text, by_value[0.6].location.line) == ("edge(b,c)", 2)
    assert by_value[0.2].group == by_value[0.3].group != by_value[0.9].group
    assert circuit.answers == list(build().query(GOALS))


@pytest.mark.parametrize("evidence", [{}, {"dark(a)": False}])
def test_a_batch_equals_new_models(evidence):
    circuit = build().compile(GOALS, evidence)
    batch = np.vstack([random_weights(5), [1, 0, 1, 1, 0, 1], [0, 1, 1, 0, 1, 0]])
    for weights, values in zip(batch, circuit.evaluate(batch[:, order_of(circuit)]), strict=True):
        fresh = build(weights).query(circuit.answers, evidence)
        assert values == pytest.approx([a.probability for a in fresh.values()], abs=1e-12)


@pytest.mark.parametrize("evidence", [{}, {"dark(a)": False}])
def test_gradients_match_finite_differences(evidence):
    circuit = build().compile(GOALS, evidence)
    batch = np.vstack([random_weights(3), [1, 0, 1, 0.5, 0, 1], [0, 1, 0, 0, 0.5, 0]])
    batch = batch[:, order_of(circuit)]
    upstream = np.random.default_rng(1).normal(size=(len(batch), len(circuit.answers)))
    gradient = circuit.gradient(batch, upstream)
    for j in range(batch.shape[1]):
        step = np.where(batch[:, j] < 0.9, 1e-7, -1e-7)  # Inwards from 0 and 1.
        moved = batch.copy()
        moved[:, j] += step
        change = ((circuit.evaluate(moved) - circuit.evaluate(batch)) * upstream).sum(axis=1)
        assert gradient[:, j] == pytest.approx(change / step, abs=1e-5)


def test_shapes():
    circuit = build().compile(GOALS)
    for batch in (), (0,), (2, 3):
        weights = np.broadcast_to(circuit.weights, (*batch, 6))
        values = circuit.evaluate(weights)
        assert values.shape == (*batch, 4)
        assert circuit.gradient(weights, values).shape == weights.shape
    with pytest.raises(oddslog.UsageError, match="shape"):
        circuit.evaluate(np.zeros((2, 5)))
    with pytest.raises(oddslog.UsageError, match="shape"):
        circuit.gradient(np.zeros((2, 6)), np.zeros((3, 4)))
    assert oddslog.Model("a.").compile("a").evaluate(np.zeros((2, 0))).tolist() == [[1], [1]]


@pytest.mark.parametrize("weight", [-0.1, 1.5, np.nan, 0.9])
def test_weights_must_be_probabilities(weight):
    with pytest.raises(oddslog.InputError):
        build().compile(GOALS).evaluate(np.full(6, weight))


def test_an_unaffordable_circuit_is_refused(network):
    with pytest.raises(oddslog.LimitError, match="circuit"):
        oddslog.Model(network()).compile("reach(59)", effort=0.5)


def test_the_example_learns_the_true_weights(root):
    example = runpy.run_path(str(root / "examples/learn_weights.py"))
    assert example["weights"] == pytest.approx(example["truth"], abs=0.04)


def test_a_pickled_circuit_computes_the_same():
    circuit = build().compile(GOALS, {"dark(a)": False})
    other = pickle.loads(pickle.dumps(circuit))
    weights, upstream = random_weights(3), np.ones((3, len(circuit.answers)))
    assert (other.parameters, other.answers) == (circuit.parameters, circuit.answers)
    assert (other.evaluate(weights) == circuit.evaluate(weights)).all()
    assert (other.gradient(weights, upstream) == circuit.gradient(weights, upstream)).all()


def test_a_disjunction_may_exceed_one_only_by_rounding():
    circuit = oddslog.Model("0.2::a; 0.8::b.").compile("a")
    assert circuit.evaluate(np.float16([0.4, 0.6001])) == pytest.approx([0.4], abs=1e-3)
    with pytest.raises(oddslog.InputError, match="more than 1"):
        circuit.evaluate(np.float16([0.4, 0.61]))


def test_torch_layer():
    torch = pytest.importorskip("torch", reason="PyTorch is not installed")
    circuit = build().compile(GOALS, {"dark(a)": False})
    layer = copy.deepcopy(oddslog.torch.Layer(circuit))
    weights = torch.tensor(random_weights(3), requires_grad=True)
    assert torch.autograd.gradcheck(layer, weights)

    logits = torch.full((6,), -1.0, requires_grad=True)
    values = layer(logits.sigmoid())
    values.sum().backward()
    assert values.dtype == logits.grad.dtype == torch.float32 and logits.grad.abs().sum() > 0


def test_torch_func_and_saving():
    torch = pytest.importorskip("torch", reason="PyTorch is not installed")
    layer = oddslog.torch.Layer(build().compile(GOALS, {"dark(a)": False}))
    weights = torch.tensor(random_weights(3))
    expected = torch.stack([torch.autograd.functional.jacobian(layer, row) for row in weights])
    for jacobian in (torch.func.jacrev, torch.func.jacfwd):
        assert torch.allclose(torch.func.vmap(jacobian(layer))(weights), expected)
    assert torch.equal(torch.func.vmap(layer, in_dims=1)(weights.T), layer(weights))
    with pytest.raises(NotImplementedError, match="second derivatives"):
        torch.func.hessian(lambda row: layer(row).sum())(weights[0])

    torch.save(torch.nn.Sequential(torch.nn.Identity(), layer), "network.pt")
    assert torch.equal(torch.load("network.pt", weights_only=False)(weights), layer(weights))


def test_a_circuit_of_findall_follows_its_weights():
    circuit = oddslog.Model("""
        0.5::coin(a). 0.5::coin(b).
        heads(N) :- findall(C, coin(C), Coins), length(Coins, N).
        query(heads(_)).
    """).compile()
    found = dict(zip(circuit.answers, np.ravel(circuit.evaluate([0.2, 0.7])), strict=True))
    assert found == pytest.approx({"heads(0)": 0.24, "heads(1)": 0.62, "heads(2)": 0.14})
