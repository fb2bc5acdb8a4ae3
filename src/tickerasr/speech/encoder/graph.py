"""Writing a transformer's layers as an ONNX graph, from the tensors of its checkpoint."""

from collections.abc import Callable, Sequence
from typing import IO, Any

import numpy as np
import onnx

INPUT = "frames"
_OPSETS = {"": 20, "com.microsoft": 1}
_IR_VERSION = 9
_PAGE = 4096  # bytes
# Processors with AVX2 alone add two products in 16 bits, which weights of 8 bits would overflow.
_WEIGHT_LEVELS = 63
_INPUT_LEVELS = 127

Value = str  # the name of a node's output


class Graph:
    """Values are matrices with a row a frame. Tensors go by their names in the checkpoint, less `.weight`."""

    def __init__(
        self,
        tensor: Callable[[str], np.ndarray],
        has: Callable[[str], bool],
        quantised: bool,
        weights: IO[bytes],
        weights_name: str,
    ) -> None:
        """The large tensors go to the `weights`, a file beside the graph, which itself can't pass 2 GB."""
        self._weights = weights
        self._weights_name = weights_name
        self.tensor = tensor
        self._has = has
        self._quantised = quantised
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._bytes: dict[Value, tuple[Value, Value]] = {}

    def op(self, kind: str, *inputs: Value | np.ndarray, **attributes: Any) -> Value:
        name = f"{kind}{len(self._nodes)}"
        names = [each if isinstance(each, str) else self._constant(each) for each in inputs]
        self._nodes.append(onnx.helper.make_node(kind, names, [name], **attributes))
        return name

    def _constant(self, array: np.ndarray) -> Value:
        name = f"constant{len(self._constants)}"
        tensor = onnx.numpy_helper.from_array(np.asarray(array, order="C"), name)
        if array.nbytes >= _PAGE:
            self._weights.write(bytes(-self._weights.tell() % _PAGE))
            onnx.external_data_helper.set_external_data(tensor, self._weights_name, self._weights.tell(), array.nbytes)
            self._weights.write(tensor.raw_data)
            tensor.ClearField("raw_data")
        self._constants.append(onnx.TensorProto.FromString(tensor.SerializeToString()))  # which frees those bytes
        return name

    def norm(self, values: Value, name: str) -> Value:
        return self.op("LayerNormalization", values, self.tensor(f"{name}.weight"), self.tensor(f"{name}.bias"))

    def linear(self, values: Value, name: str, factor: float = 1.0, rows: slice = slice(None)) -> Value:
        """`rows` takes some of the layer's outputs, and `factor` multiplies them."""
        weights = self.tensor(f"{name}.weight")[rows] * np.float32(factor)
        product = self._product(values, weights.reshape(len(weights), -1).T)
        if not self._has(f"{name}.bias"):
            return product
        return self.op("Add", product, self.tensor(f"{name}.bias")[rows] * np.float32(factor))

    def _product(self, values: Value, weights: np.ndarray) -> Value:
        if not self._quantised:
            return self.op("MatMul", values, weights)
        steps = np.maximum(np.abs(weights).max(axis=0), 1e-12) / np.float32(_WEIGHT_LEVELS)
        rounded = np.rint(weights / steps).astype(np.int8)
        if values not in self._bytes:
            self._bytes[values] = self._as_bytes(values)
        stored, peaks = self._bytes[values]
        step = np.array(1 / _INPUT_LEVELS, np.float32)
        middle = np.array(128, np.uint8)
        product = self.op("MatMulIntegerToFloat", stored, rounded, step, steps, middle, domain="com.microsoft")
        return self.op("Mul", product, peaks)

    def _as_bytes(self, values: Value) -> tuple[Value, Value]:
        """Each frame has a scale of its own, because a few have values a hundred times the others'."""
        highest, lowest = (self.op(kind, values, np.array([-1])) for kind in ("ReduceMax", "ReduceMin"))
        peaks = self.op("Max", highest, self.op("Neg", lowest), np.array(1e-12, np.float32))
        steps = self.op("Mul", self.op("Squeeze", peaks, np.array([1])), np.array(1 / _INPUT_LEVELS, np.float32))
        middles = self.op("Expand", np.array(128, np.uint8), self.op("Shape", steps))
        return self.op("QuantizeLinear", values, steps, middles, axis=0), peaks

    def attention(self, query: Value, key: Value, value: Value, heads: int, bias: Value = "") -> Value:
        """`bias` is added to the scores, by [1, head, query, key]."""
        batched = [self.op("Unsqueeze", each, np.array([0])) for each in (query, key, value)]
        optional = ["", "", bias] if bias else []
        mixed = self.op("MultiHeadAttention", *batched, *optional, num_heads=heads, domain="com.microsoft")
        return self.op("Squeeze", mixed, np.array([0]))

    def as_channels(self, values: Value) -> Value:
        """As convolutions take them."""
        return self.op("Unsqueeze", self.op("Transpose", values), np.array([0]))

    def as_rows(self, values: Value) -> Value:
        return self.op("Transpose", self.op("Squeeze", values, np.array([0])))

    def serialised(self, outputs: Sequence[Value]) -> bytes:
        def matrix(name: str) -> Any:
            return onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [None, None])

        graph = onnx.helper.make_graph(
            self._nodes, "encoder", [matrix(INPUT)], list(map(matrix, outputs)), self._constants
        )
        opsets = [onnx.helper.make_opsetid(*each) for each in _OPSETS.items()]
        return bytes(onnx.helper.make_model(graph, opset_imports=opsets, ir_version=_IR_VERSION).SerializeToString())
