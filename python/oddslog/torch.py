"""Circuits as PyTorch layers. Needs the extra `torch`."""

from typing import Any

try:
    import torch
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("oddslog.torch needs PyTorch: pip install torch") from error

from oddslog._circuit import Circuit

__all__ = ["Layer"]


def _array(tensor: torch.Tensor) -> Any:
    return tensor.detach().to("cpu", torch.float64).numpy()


def _weights(tensor: torch.Tensor, circuit: Circuit) -> Any:
    rounding = torch.finfo(tensor.dtype).eps if tensor.element_size() < 4 else 0
    batch, rows = circuit._weight_rows(_array(tensor), rounding)
    return rows.reshape(*batch, len(circuit.parameters))


def _batched(tensor: torch.Tensor, axis: int | None, size: int) -> torch.Tensor:
    """With the axis of a vmap first. A circuit takes any number of batch axes."""
    return tensor.expand(size, *tensor.shape) if axis is None else tensor.movedim(axis, 0)


class _Gradient(torch.autograd.Function):
    """A function of its own, since torch.func runs a backward pass on tensors without storage."""

    @staticmethod
    def forward(weights: torch.Tensor, upstream: torch.Tensor, circuit: Circuit) -> torch.Tensor:
        gradient = circuit.gradient(_weights(weights, circuit), _array(upstream))
        return torch.tensor(gradient).to(weights)

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: torch.Tensor) -> None:
        pass

    @staticmethod
    def backward(ctx: Any, *tangents: Any) -> Any:
        raise NotImplementedError("oddslog.torch.Layer has no second derivatives")

    jvp = backward

    @staticmethod
    def vmap(info: Any, axes: Any, *inputs: Any) -> tuple[torch.Tensor, int]:
        weights, upstream = (_batched(inputs[i], axes[i], info.batch_size) for i in (0, 1))
        return _Gradient.apply(weights, upstream, inputs[2]), 0


class _Evaluate(torch.autograd.Function):
    @staticmethod
    def forward(weights: torch.Tensor, circuit: Circuit) -> torch.Tensor:
        return torch.tensor(circuit.evaluate(_weights(weights, circuit))).to(weights)

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: torch.Tensor) -> None:
        weights, ctx.circuit = inputs
        ctx.save_for_backward(weights)
        ctx.save_for_forward(weights)

    @staticmethod
    def backward(ctx: Any, upstream: torch.Tensor) -> tuple[torch.Tensor, None]:
        return _Gradient.apply(ctx.saved_tensors[0], upstream, ctx.circuit), None

    @staticmethod
    def jvp(ctx: Any, tangent: torch.Tensor, _: None) -> torch.Tensor:
        """By the whole Jacobian: one backward pass for each answer."""
        (weights,) = ctx.saved_tensors
        batch, answers = weights.shape[:-1], len(ctx.circuit.answers)
        each = torch.eye(answers, dtype=weights.dtype, device=weights.device).expand(*batch, -1, -1)
        jacobian = _Gradient.apply(
            weights.unsqueeze(-2).expand(*batch, answers, -1), each, ctx.circuit
        )
        return (jacobian @ tangent.unsqueeze(-1)).squeeze(-1)

    @staticmethod
    def vmap(
        info: Any, axes: Any, weights: torch.Tensor, circuit: Circuit
    ) -> tuple[torch.Tensor, int]:
        return _Evaluate.apply(_batched(weights, axes[0], info.batch_size), circuit), 0


class Layer(torch.nn.Module):
    """Maps weights, (batch, parameters), to probabilities, (batch, answers), for autograd.

    It has no parameters of its own. It computes on the CPU in double precision, and the result has
    the type and the device of the weights. It works under `torch.func`, and is saved with its
    network.
    """

    def __init__(self, circuit: Circuit) -> None:
        super().__init__()
        self.circuit = circuit

    def forward(self, weights: torch.Tensor) -> torch.Tensor:
        if not weights.is_floating_point():
            weights = weights.to(torch.get_default_dtype())
        return _Evaluate.apply(weights, self.circuit)
