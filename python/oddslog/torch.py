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


class _Evaluate(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, weights: torch.Tensor, circuit: Circuit) -> torch.Tensor:
        ctx.circuit = circuit
        ctx.save_for_backward(weights)
        return torch.tensor(circuit.evaluate(_array(weights))).to(weights)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: Any, upstream: torch.Tensor) -> tuple[torch.Tensor, None]:
        (weights,) = ctx.saved_tensors
        gradient = ctx.circuit.gradient(_array(weights), _array(upstream))
        return torch.tensor(gradient).to(weights), None


class Layer(torch.nn.Module):
    """Maps weights, (batch, parameters), to probabilities, (batch, answers), for autograd.

    It has no parameters of its own. It computes on the CPU in double precision, and the result has
    the type and the device of the weights.
    """

    def __init__(self, circuit: Circuit) -> None:
        super().__init__()
        self.circuit = circuit

    def forward(self, weights: torch.Tensor) -> torch.Tensor:
        if not weights.is_floating_point():
            weights = weights.to(torch.get_default_dtype())
        return _Evaluate.apply(weights, self.circuit)
