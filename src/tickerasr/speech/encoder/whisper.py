"""The encoder of Whisper (Radford et al. 2022)."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from tickerasr.media.audio import RATE

if TYPE_CHECKING:
    from tickerasr.speech.encoder.graph import Graph, Value

_BEST_DEPTH = 10 / 12  # benchmarks/encoders.py
_WINDOW = 400  # samples
_HOP = 160  # samples
_RANGE = 8.0  # powers of ten below the loudest, at which the spectrum is floored
_BEND = 15.0  # mels, or 1 kHz, below which Slaney's scale is linear
_LOG_STEP = np.log(6.4) / 27


class Whisper:
    prefixes: tuple[str, ...] = ("model.encoder.", "encoder.")
    least_seconds = 10.0  # it has only ever heard 30 s, and its upper layers go astray on a few

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.num_layers = int(config["encoder_layers"])
        self.width = int(config["d_model"])
        self.best_layers: tuple[int, ...] = (max(round(_BEST_DEPTH * self.num_layers), 1),)
        self._heads = int(config["encoder_attention_heads"])
        self._bins = int(config["num_mel_bins"])

    def frames(self, samples: np.ndarray) -> np.ndarray:
        padded = np.pad(samples.astype(np.float32) / 32768, _WINDOW // 2, mode="reflect")
        windows = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::_HOP][:-1]
        spectra = np.fft.rfft(windows * np.hanning(_WINDOW + 1)[:-1].astype(np.float32))
        levels = np.log10(np.maximum((spectra.real**2 + spectra.imag**2) @ _mel_banks(self._bins), 1e-10))
        return np.asarray((np.maximum(levels, levels.max() - _RANGE) + 4) / 4, np.float32)

    def layers(self, graph: "Graph", frames: "Value") -> Iterator["Value"]:
        values = graph.as_channels(frames)
        for name, stride in (("conv1", 1), ("conv2", 2)):
            weights, bias = graph.tensor(f"{name}.weight"), graph.tensor(f"{name}.bias")
            values = graph.op("Gelu", graph.op("Conv", values, weights, bias, pads=[1, 1], strides=[stride]))
        values = graph.as_rows(values)
        length = graph.op("Shape", values, end=1)
        places = graph.op("Slice", graph.tensor("embed_positions.weight"), np.array([0]), length)
        values = graph.op("Add", values, places)
        for number in range(self.num_layers):
            name = f"layers.{number}"
            seen = graph.norm(values, f"{name}.self_attn_layer_norm")
            query, key, value = (graph.linear(seen, f"{name}.self_attn.{part}_proj") for part in "qkv")
            mixed = graph.attention(query, key, value, self._heads)
            values = graph.op("Add", values, graph.linear(mixed, f"{name}.self_attn.out_proj"))
            wide = graph.op("Gelu", graph.linear(graph.norm(values, f"{name}.final_layer_norm"), f"{name}.fc1"))
            values = graph.op("Add", values, graph.linear(wide, f"{name}.fc2"))
            yield values


@cache
def _mel_banks(bins: int) -> np.ndarray:
    """Triangles of equal area on Slaney's scale, a column each."""
    mels = np.linspace(0, _BEND + np.log(RATE / 2000) / _LOG_STEP, bins + 2)
    edges = 1000 * np.where(mels < _BEND, mels / _BEND, np.exp(_LOG_STEP * (mels - _BEND)))
    hertz = np.fft.rfftfreq(_WINDOW, 1 / RATE)
    triangles = [np.interp(hertz, edges[at : at + 3], [0, 2 / (edges[at + 2] - edges[at]), 0]) for at in range(bins)]
    return np.array(triangles, np.float32).T
