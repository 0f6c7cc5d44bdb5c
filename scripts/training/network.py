"""Small dense networks, trained by Adam and saved in the text form that `numerics::nn::perceptron` reads."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32]


class Network:
    """Dense layers with rectifiers between them. The last row of each layer holds its biases."""

    def __init__(self, sizes: list[int], random: np.random.Generator) -> None:
        self.layers = [
            np.vstack([random.normal(0, inputs**-0.5, (inputs, outputs)), np.zeros(outputs)]).astype(np.float32)
            for inputs, outputs in pairwise(sizes)
        ]
        self.inputs: list[Array] = []
        self.gradients = [np.zeros_like(layer) for layer in self.layers]

    def forward(self, values: Array) -> Array:
        self.inputs = []
        for index, layer in enumerate(self.layers):
            values = np.maximum(values, 0) if index else values
            self.inputs.append(values)
            values = values @ layer[:-1] + layer[-1]
        return values

    def backward(self, slope: Array) -> Array:
        """Takes the loss's slope at the last outputs, keeps the weights' gradients and returns the inputs' slope."""
        for index in reversed(range(len(self.layers))):
            self.gradients[index] = np.vstack([self.inputs[index].T @ slope, slope.sum(axis=0)])
            slope = slope @ self.layers[index][:-1].T
            if index:
                slope *= self.inputs[index] > 0
        return slope

    def save(self, path: Path) -> None:
        rows = ([" ".join(f"{weight:.4f}" for weight in row) for row in layer] for layer in self.layers)
        path.write_text("\n\n".join("\n".join(layer) for layer in rows) + "\n")


def cross_entropy_slope(log_odds: Array, truth: Array) -> Array:
    return np.asarray((0.5 + 0.5 * np.tanh(log_odds / 2) - truth) / len(truth), np.float32)


def fit(networks: list[Network], set_gradients: Callable[[], None], steps: int, decay: float) -> None:
    """Adam with decoupled weight decay and a step size that falls along half a cosine."""
    layers = [layer for network in networks for layer in network.layers]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    for step in range(1, steps + 1):
        set_gradients()
        size = 0.004 * (1 + float(np.cos(np.pi * step / steps)))
        gradients = [gradient for network in networks for gradient in network.gradients]
        for layer, gradient, mean, square in zip(layers, gradients, means, squares, strict=True):
            mean += 0.1 * (gradient - mean)
            square += 0.002 * (gradient**2 - square)
            layer -= size * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.998**step)) + 1e-8)
            layer[:-1] *= 1 - size * decay
