"""The network of `crate/methods/src/ctg/network.rs`, and how it is fitted."""

from collections.abc import Callable

import numpy as np
from labours import Example
from twin import Array

INPUTS = 8
WIDTH = 16
DILATIONS = [2, 4, 8, 16]
# Each layer's rows, the last of which holds its biases, and its outputs. The last layer gives three classes,
# and the height above the baseline, which is only there to be learnt from.
SHAPES = [(3 * INPUTS + 1, WIDTH), *[(3 * WIDTH + 1, WIDTH)] * 10, (WIDTH + 1, 8)]
DOWN, CONTEXT, UP, LAST = range(1, 4), range(4, 8), range(8, 11), 11
BATCH = 12
CROP = 384
WEIGHT_STEP = 1 / 4096


class Pass:
    """One run of the network over a batch, which can then be differentiated."""

    def __init__(self, layers: list[Array], x: Array) -> None:
        self.layers = layers
        self.gradients: dict[int, Array] = {}
        self.undo: dict[int, Callable[[Array], Array]] = {}
        x, skipped = self.convolve(0, x), []
        for index in DOWN:
            skipped.append(x)
            x = self.convolve(index, (x[:, ::2] + x[:, 1::2]) / 2)
        for index, dilation in zip(CONTEXT, DILATIONS, strict=True):
            x = x + self.convolve(index, x, dilation)
        for index in UP:
            x = skipped.pop() + np.repeat(x, 2, axis=1)
            x = x + self.convolve(index, x)
        outputs = self.convolve(LAST, x)
        logits, self.heights = outputs[..., :3], outputs[..., 3:4]
        odds = np.exp(logits - logits.max(axis=2, keepdims=True))
        self.shares = odds / odds.sum(axis=2, keepdims=True)

    def convolve(self, index: int, x: Array, dilation: int = 1) -> Array:
        layer, (batch, length, width) = self.layers[index], x.shape
        taps = x
        if index != LAST:
            taps = np.zeros((batch, length, 3, width), np.float32)
            taps[:, dilation:, 0], taps[:, :, 1], taps[:, :-dilation, 2] = x[:, :-dilation], x, x[:, dilation:]
        taps = taps.reshape(batch * length, -1)
        y = taps @ layer[:-1]
        y += layer[-1]
        if index != LAST:
            np.maximum(y, 0, out=y)
        gradients = self.gradients

        def undo(slope: Array) -> Array:
            slope = slope.reshape(y.shape) if index == LAST else slope.reshape(y.shape) * (y > 0)
            gradients[index] = np.vstack([taps.T @ slope, np.ones(len(slope), np.float32) @ slope])
            spread = (slope @ layer[:-1].T).reshape(batch, length, -1, width)
            if index == LAST:
                return spread[:, :, 0]
            total = spread[:, :, 1].copy()
            total[:, :-dilation] += spread[:, dilation:, 0]
            total[:, dilation:] += spread[:, :-dilation, 2]
            return total

        self.undo[index] = undo
        return y.reshape(batch, length, -1)

    def differentiate(self, truth: Array) -> None:
        """The cross-entropy of the shares and a robust loss of the height. A step without any share is not counted."""
        weights = truth[..., :3].sum(axis=2, keepdims=True)
        slopes = [self.shares * weights - truth[..., :3], weights * np.clip(5 * (self.heights - truth[..., 3:]), -1, 1)]
        slope = np.concatenate(slopes, axis=2) / (BATCH * CROP)
        slope, skipped = self.undo[LAST](np.pad(slope, [(0, 0), (0, 0), (0, 4)])), []
        for index in reversed(UP):
            skipped.append(slope + self.undo[index](slope))
            slope = skipped[-1][:, ::2] + skipped[-1][:, 1::2]
        for index in reversed(CONTEXT):
            slope = slope + self.undo[index](slope)
        for index in reversed(DOWN):
            slope = np.repeat(self.undo[index](slope), 2, axis=1) / 2 + skipped.pop()
        self.undo[0](slope)


def fit(examples: list[Example], steps: int, random: np.random.Generator) -> list[Array]:
    """Adam with decoupled weight decay and a step size that falls along half a cosine."""
    layers = [random.normal(0, 0.8 / np.sqrt(shape[0]), shape).astype(np.float32) for shape in SHAPES]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    lengths = np.array([len(inputs) for inputs, _ in examples])
    for step in range(1, steps + 1):
        batch, truth = np.zeros((BATCH, CROP, INPUTS), np.float32), np.zeros((BATCH, CROP, 4), np.float32)
        for row, chosen in enumerate(random.choice(len(examples), BATCH, p=lengths / lengths.sum())):
            room = max(0, lengths[chosen] - CROP)
            start = min(max(random.integers(-60, room + 60), 0), room)
            inputs, shares = (part[start : start + CROP] for part in examples[chosen])
            batch[row, : len(inputs)], truth[row, : len(shares)] = inputs, shares
        run = Pass(layers, batch)
        run.differentiate(truth)
        size = 0.004 * (1 + float(np.cos(np.pi * step / steps))) * min(1, step / 30)
        for index, (layer, mean, square) in enumerate(zip(layers, means, squares, strict=True)):
            mean += 0.1 * (run.gradients[index] - mean)
            square += 0.01 * (run.gradients[index] ** 2 - square)
            layer -= size * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-8)
            layer[:-1] *= 1 - 0.2 * size
    return layers


def shares(layers: list[Array], inputs: Array) -> Array:
    return np.asarray(Pass(layers, np.pad(inputs, [(0, -len(inputs) % 8), (0, 0)])[None]).shares[0, : len(inputs)])


def packed(layers: list[Array]) -> Array:
    """As 16-bit multiples of the weight step."""
    steps = np.concatenate([layer.ravel() for layer in layers]) / WEIGHT_STEP
    if np.abs(steps).max() > 32767:
        raise ValueError("A weight is too large to store; raise the weight decay.")
    return np.asarray(steps.round(), "<i2")


def unpacked(steps: Array) -> list[Array]:
    parts = np.split((steps * WEIGHT_STEP).astype(np.float32), np.cumsum([rows * outs for rows, outs in SHAPES])[:-1])
    return [part.reshape(shape) for part, shape in zip(parts, SHAPES, strict=True)]
