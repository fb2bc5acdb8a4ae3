"""Gradient descent for any of our networks, with JAX and Optax. It runs on a GPU if JAX has one."""

import ctypes
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import jax
import numpy as np
import optax

from tickerasr.kaldi.formats.arrays import read_arrays, write_arrays

Loss = Callable[[Any, Any], tuple[Any, Mapping[str, Any]]]  # of weights and a batch, with figures to report
_LONGEST_GRADIENT = 1.0
_MALLOC_OPTIONS = {-1: 1 << 30, -4: 0, -8: 1}  # M_TRIM_THRESHOLD, M_MMAP_MAX and M_ARENA_MAX


def _keep_memory() -> None:
    """glibc would give an update's buffers back to the system, and the next update would fault each page in again."""
    library = ctypes.CDLL(None)
    if hasattr(library, "mallopt"):
        for option, value in _MALLOC_OPTIONS.items():
            library.mallopt(option, value)


class Descent(NamedTuple):
    """The rate rises to `rate`, and then falls to nothing by the last update."""

    num_updates: int
    rate: float
    weight_decay: float = 0.0
    warm_up: float = 0.05  # of the updates


class Fitter:
    def __init__(self, loss: Loss, weights: Any, descent: Descent) -> None:
        _keep_memory()
        os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")  # or one job takes most of a GPU's memory
        rising = max(descent.warm_up * descent.num_updates, 1)

        def rate(number: Any) -> Any:
            return descent.rate * jax.numpy.minimum((number + 1) / rising, 1 - number / descent.num_updates)

        optimiser = optax.chain(optax.clip_by_global_norm(_LONGEST_GRADIENT), _optimiser(descent, rate))

        def updated(state: Any, batch: Any) -> tuple[Any, Mapping[str, Any]]:
            before, moments = state
            gradients, figures = jax.grad(loss, has_aux=True)(before, batch)
            changes, moments = optimiser.update(gradients, moments, before)
            return (optax.apply_updates(before, changes), moments), figures

        self._updated = jax.jit(updated, donate_argnums=0)
        self._state = jax.jit(lambda start: (start, optimiser.init(start)))(weights)

    def update(self, batch: Any) -> Mapping[str, Any]:
        """Starts an update once the last has ended, so that the caller can make the next batch meanwhile."""
        jax.block_until_ready(self._state)
        self._state, figures = self._updated(self._state, batch)
        return dict(figures)

    @property
    def weights(self) -> Any:
        return jax.tree.map(np.array, self._state[0])

    def save(self, path: Path) -> None:
        write_arrays(path, {str(at): np.asarray(each) for at, each in enumerate(jax.tree.leaves(self._state))})

    def load(self, path: Path) -> None:
        arrays = [jax.numpy.array(each) for each in read_arrays(path).values()]
        self._state = jax.tree.unflatten(jax.tree.structure(self._state), arrays)


def _optimiser(descent: Descent, rate: Callable[[Any], Any]) -> Any:
    """Muon, which pays where an update has much else to compute. Its updates are scaled to the size of Adam's."""
    shaping = {"ns_steps": 4, "preconditioning": "aol", "consistent_rms": 0.2}
    return optax.contrib.muon(rate, beta=0.9, adam_b2=0.98, weight_decay=descent.weight_decay, **shaping)


def cross_entropy(scores: Any, labels: Any) -> Any:
    return optax.softmax_cross_entropy_with_integer_labels(scores, labels).mean()


def device() -> str:
    return str(jax.default_backend())
