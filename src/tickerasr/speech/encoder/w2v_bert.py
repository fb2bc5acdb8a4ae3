"""w2v-BERT 2.0, the conformer of Seamless (Barrault et al. 2023)."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import kaldi_native_fbank as knf
import numpy as np

if TYPE_CHECKING:
    from tickerasr.speech.encoder.graph import Graph, Value

_BEST_DEPTH = 14 / 24  # benchmarks/encoders.py
_BINS = 80


class W2vBert:
    prefixes: tuple[str, ...] = ("wav2vec2_bert.", "")
    least_seconds = 1.0

    def __init__(self, config: Mapping[str, Any]) -> None:
        if config["position_embeddings_type"] != "relative_key":
            raise ValueError("its positions are not of the kind relative_key")
        self.num_layers = int(config["num_hidden_layers"])
        self.width = int(config["hidden_size"])
        self.best_layers: tuple[int, ...] = (max(round(_BEST_DEPTH * self.num_layers), 1),)
        self._heads = int(config["num_attention_heads"])
        self._reach = int(config["left_max_position_embeddings"]), int(config["right_max_position_embeddings"])

    def frames(self, samples: np.ndarray) -> np.ndarray:
        """Kaldi's filter banks, standardised, two to a row."""
        options = knf.FbankOptions()
        options.frame_opts.dither = 0
        options.mel_opts.num_bins = _BINS
        computer = knf.OnlineFbank(options)
        computer.accept_waveform(options.frame_opts.samp_freq, samples.astype(np.float32))
        computer.input_finished()
        banks = np.array([computer.get_frame(at) for at in range(computer.num_frames_ready)], np.float32)
        banks = (banks - banks.mean(axis=0)) / np.sqrt(banks.var(axis=0, ddof=1) + 1e-7)
        return np.asarray(banks[: len(banks) // 2 * 2].reshape(-1, 2 * _BINS))

    def layers(self, graph: "Graph", frames: "Value") -> Iterator["Value"]:
        values = graph.linear(graph.norm(frames, "feature_projection.layer_norm"), "feature_projection.projection")
        distances = self._distances(graph, values)
        for number in range(self.num_layers):
            name = f"encoder.layers.{number}"
            values = graph.op("Add", values, _feed_forward(graph, values, f"{name}.ffn1"))
            values = graph.op("Add", values, self._attention(graph, values, f"{name}.self_attn", distances))
            values = graph.op("Add", values, self._convolution(graph, values, f"{name}.conv_module"))
            values = graph.op("Add", values, _feed_forward(graph, values, f"{name}.ffn2"))
            values = graph.norm(values, f"{name}.final_layer_norm")
            yield values

    def _distances(self, graph: "Graph", values: "Value") -> "Value":
        """By [1, head, query, key], the row of the table of distances."""
        left, right = self._reach
        length = graph.op("Squeeze", graph.op("Shape", values, end=1))
        places = graph.op("Range", np.array(0), length, np.array(1))
        apart = graph.op("Sub", places, graph.op("Unsqueeze", places, np.array([1])))
        rows = graph.op("Add", graph.op("Clip", apart, np.array(-left), np.array(right)), np.array(left))
        return graph.op("Expand", graph.op("Cast", rows, to=6), np.array([1, self._heads, 1, 1]))  # 6 is int32

    def _attention(self, graph: "Graph", values: "Value", name: str, distances: "Value") -> "Value":
        seen = graph.norm(values, f"{name}_layer_norm")
        query, key, value = (graph.linear(seen, f"{name}.linear_{part}") for part in "qkv")
        size = self.width // self._heads
        by_head = graph.op("Reshape", query, np.array([1, -1, self._heads, size]))
        table = graph.tensor(f"{name}.distance_embedding.weight").T * np.float32(size**-0.5)
        by_distance = graph.op("MatMul", graph.op("Transpose", by_head, perm=[0, 2, 1, 3]), table)
        bias = graph.op("GatherElements", by_distance, distances, axis=3)
        return graph.linear(graph.attention(query, key, value, self._heads, bias), f"{name}.linear_out")

    def _convolution(self, graph: "Graph", values: "Value", name: str) -> "Value":
        seen = graph.norm(values, f"{name}.layer_norm")
        halves = slice(self.width), slice(self.width, None)
        passed, gate = (graph.linear(seen, f"{name}.pointwise_conv1", rows=half) for half in halves)
        gated = graph.as_channels(graph.op("Mul", passed, graph.op("Sigmoid", gate)))
        kernels = graph.tensor(f"{name}.depthwise_conv.weight")
        # In two dimensions, since only those have a quick kernel for one filter a channel.
        flat = graph.op("Unsqueeze", gated, np.array([2]))
        mixed = graph.op("Conv", flat, kernels[:, :, None], group=self.width, pads=[0, kernels.shape[2] - 1, 0, 0])
        normed = graph.norm(graph.as_rows(graph.op("Squeeze", mixed, np.array([2]))), f"{name}.depthwise_layer_norm")
        return graph.linear(_swish(graph, normed), f"{name}.pointwise_conv2")


def _feed_forward(graph: "Graph", values: "Value", name: str) -> "Value":
    wide = graph.linear(graph.norm(values, f"{name}_layer_norm"), f"{name}.intermediate_dense")
    return graph.linear(_swish(graph, wide), f"{name}.output_dense", factor=0.5)


def _swish(graph: "Graph", values: "Value") -> "Value":
    return graph.op("Mul", values, graph.op("Sigmoid", values))
