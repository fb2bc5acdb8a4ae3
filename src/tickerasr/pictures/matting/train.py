"""The matting network's layers, its training with JAX, and its export for ONNX Runtime."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import onnx
import optax

from tickerasr.files import read_json, write_json
from tickerasr.pictures.glyphs.shaping import Font
from tickerasr.pictures.matting.examples import SHEET_SIZE, Examples
from tickerasr.pictures.matting.network import INPUT, ROWS, as_input
from tickerasr.progress import say
from tickerasr.speech.nnet.fitting import Descent, Fitter

_BATCH = 16
_SHEETS_A_ROUND = 20
_RATE = 0.006
_PATCH = 2  # pixels each way that one place of the finest layers stands for


class Layer(NamedTuple):
    """A convolution. The U-Net (Ronneberger et al. 2015) is a list of them."""

    inputs: int
    outputs: int
    size: int = 3
    stride: int = 1
    spread: int = 1  # the dilation along the line
    joins: int | None = None  # its output is enlarged, and added to that of this earlier layer


_LAYERS = (
    Layer(3, 16, 4, stride=2),
    Layer(16, 16),
    Layer(16, 32, 4, stride=2),
    Layer(32, 32),
    Layer(32, 48, 4, stride=2),
    Layer(48, 48, spread=2),
    Layer(48, 48, spread=3),
    Layer(48, 32, 1, joins=3),
    Layer(32, 32),
    Layer(32, 16, 1, joins=1),
    Layer(16, 16),
    Layer(16, _PATCH**2),
)
Weights = list[tuple[np.ndarray, np.ndarray]]  # for each layer, a matrix and a bias


def _padding(layer: Layer) -> tuple[int, int]:
    rows = (layer.size - layer.stride) // 2
    return rows, rows * layer.spread


def _is_residual(layer: Layer) -> bool:
    return layer.inputs == layer.outputs


def _logits(weights: Weights, planes: Any) -> Any:
    values = planes
    outputs: list[Any] = []
    for layer, (matrix, bias) in zip(_LAYERS, weights, strict=True):
        kernel = jnp.reshape(matrix, (layer.size, layer.size, layer.inputs, layer.outputs))
        geometry = (layer.stride,) * 2, [(each, each) for each in _padding(layer)], (1, 1), (1, layer.spread)
        summed = jax.lax.conv_general_dilated(values, kernel, *geometry, ("NHWC", "HWIO", "NHWC")) + bias
        if layer.joins is not None:
            summed = summed.repeat(2, axis=1).repeat(2, axis=2) + outputs[layer.joins]
        values = jax.nn.relu(summed + values if _is_residual(layer) else summed)
        outputs.append(values)
    count, rows, columns, _ = summed.shape
    patches = summed.reshape(count, rows, columns, _PATCH, _PATCH).swapaxes(2, 3)
    return patches.reshape(count, _PATCH * rows, _PATCH * columns)


def _loss(weights: Weights, batch: tuple[np.ndarray, np.ndarray]) -> tuple[Any, Mapping[str, Any]]:
    planes, mattes = batch
    logits = _logits(weights, planes)
    error = jnp.abs(jax.nn.sigmoid(logits) - mattes).sum() / mattes.sum()
    return 10 * optax.sigmoid_binary_cross_entropy(logits, mattes).mean(), {"error": error}


def _first_weights() -> Weights:
    rng = np.random.default_rng(0)
    weights = []
    for layer in _LAYERS:
        fan_in = layer.size**2 * layer.inputs
        spread = (0.5 if _is_residual(layer) else 1.2) / np.sqrt(fan_in)
        matrix = rng.normal(0, spread, (fan_in, layer.outputs)).astype(np.float32)
        weights.append((matrix, np.zeros(layer.outputs, np.float32)))
    return weights


def train_matting(fonts: Sequence[Font], lines: int, scratch: Path) -> Weights:
    """Goes on from the last round that `scratch` holds."""
    a_round = _SHEETS_A_ROUND * SHEET_SIZE
    rounds = max(round(lines / a_round), 1)
    fitter = Fitter(_loss, _first_weights(), Descent(rounds * a_round // _BATCH, _RATE, 0.01, 0.02))
    done = read_json(scratch / "rounds.json") if (scratch / "rounds.json").exists() else 0
    if done:
        fitter.load(scratch / "state.npz")
    examples = Examples(fonts, done)
    for number in range(done + 1, rounds + 1):
        started = time.monotonic()
        planes, mattes = map(np.concatenate, zip(*(examples.sheet() for _ in range(_SHEETS_A_ROUND)), strict=True))
        batches = np.random.default_rng(number).permutation(a_round).reshape(-1, _BATCH)
        error = np.mean([fitter.update((as_input(planes[batch]), mattes[batch]))["error"] for batch in batches])
        fitter.save(scratch / "state.npz")
        write_json(scratch / "rounds.json", number)
        say(f"round {number} of {rounds}: {error:.1%} of the ink is wrong, in {time.monotonic() - started:.0f} s")
    return list(fitter.weights)


def as_onnx(weights: Weights) -> bytes:
    nodes: list[Any] = []
    constants: list[Any] = []

    def node(kind: str, *inputs: str, **attributes: Any) -> str:
        nodes.append(onnx.helper.make_node(kind, inputs, [f"{kind}{len(nodes)}"], **attributes))
        return str(nodes[-1].output[0])

    def constant(array: np.ndarray) -> str:
        constants.append(onnx.numpy_helper.from_array(np.ascontiguousarray(array, np.float32), f"w{len(constants)}"))
        return str(constants[-1].name)

    values = INPUT
    outputs: list[str] = []
    for layer, (matrix, bias) in zip(_LAYERS, weights, strict=True):
        kernel = matrix.reshape(layer.size, layer.size, layer.inputs, layer.outputs).transpose(3, 2, 0, 1)
        geometry = {"strides": [layer.stride] * 2, "pads": _padding(layer) * 2, "dilations": [1, layer.spread]}
        summed = node("Conv", values, constant(kernel), constant(bias), **geometry)
        if layer.joins is not None:
            doubled = constant(np.array([1, 1, 2, 2]))
            repeating = {"coordinate_transformation_mode": "asymmetric", "nearest_mode": "floor"}
            summed = node("Add", node("Resize", summed, "", doubled, **repeating), outputs[layer.joins])
        if len(outputs) < len(_LAYERS) - 1:
            values = node("Relu", node("Add", summed, values) if _is_residual(layer) else summed)
            outputs.append(values)
    matte = node("Sigmoid", node("DepthToSpace", summed, blocksize=_PATCH))
    first, last = (
        [onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [1, planes, ROWS, "columns"])]
        for name, planes in ((INPUT, 3), (matte, 1))
    )
    graph = onnx.helper.make_graph(nodes, "matting", first, last, constants)
    model = onnx.helper.make_model(graph, opset_imports=[onnx.helper.make_opsetid("", 17)], ir_version=9)
    return bytes(model.SerializeToString())
