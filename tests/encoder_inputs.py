"""Inputs that the encoders' tests share with the run of transformers that gave their expected values."""

import json

import numpy as np
from safetensors.numpy import save_file

TINY = "openai/whisper-tiny"


def chirps(seconds):
    """Two sweeping tones that come and go, over a little noise."""
    time = np.arange(round(16000 * seconds)) / 16000
    tones = sum(np.sin(2 * np.pi * (base * time + 40 * np.sin(rate * time))) for base, rate in ((300, 3), (1900, 7)))
    return (5000 * tones * np.sin(2 * time) ** 2 + np.random.default_rng(0).normal(0, 50, len(time))).astype(np.int16)


def small_conformer(folder):
    """w2v-BERT's real weights are 2.3 GB, so its layers are checked with two of random ones."""
    config = {
        "model_type": "wav2vec2-bert", "position_embeddings_type": "relative_key", "num_hidden_layers": 2,
        "hidden_size": 32, "intermediate_size": 48, "num_attention_heads": 4, "conv_depthwise_kernel_size": 5,
        "left_max_position_embeddings": 6, "right_max_position_embeddings": 2,
    }  # fmt: skip
    biased = {"feature_projection.layer_norm": (160,), "feature_projection.projection": (32, 160)}
    bare = {}
    for layer in ("encoder.layers.0.", "encoder.layers.1."):
        norms = "ffn1_", "ffn2_", "self_attn_", "final_", "conv_module.", "conv_module.depthwise_"
        biased |= {f"{layer}{name}layer_norm": (32,) for name in norms}
        biased |= {f"{layer}self_attn.linear_{name}": (32, 32) for name in ("q", "k", "v", "out")}
        for name in ("ffn1", "ffn2"):
            biased |= {f"{layer}{name}.intermediate_dense": (48, 32), f"{layer}{name}.output_dense": (32, 48)}
        kernels = {"pointwise_conv1": (64, 32, 1), "depthwise_conv": (32, 1, 5), "pointwise_conv2": (32, 32, 1)}
        bare |= {f"{layer}conv_module.{name}": shape for name, shape in kernels.items()}
        bare[f"{layer}self_attn.distance_embedding"] = (9, 8)
    shapes = {f"{name}.weight": shape for name, shape in (biased | bare).items()}
    shapes |= {f"{name}.bias": shape[:1] for name, shape in biased.items()}
    rng = np.random.default_rng(0)
    tensors = {
        name: (rng.standard_normal(shape) / np.sqrt(np.prod(shape[1:]))).astype(np.float32)
        for name, shape in shapes.items()
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.json").write_text(json.dumps(config))
    save_file(tensors, folder / "model.safetensors", {"format": "pt"})
    return folder
