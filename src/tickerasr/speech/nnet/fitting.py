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
from tickerasr.work.jobs.allotment import cores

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

    def rate_at(self, number: float) -> float:
        return self.rate * min((number + 1) / max(self.warm_up * self.num_updates, 1), 1 - number / self.num_updates)


class Fitter:
    def __init__(self, loss: Loss, weights: Any, descent: Descent) -> None:
        _keep_memory()
        os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")  # or one job takes most of a GPU's memory
        os.environ.setdefault("NPROC", str(cores()))  # the threads of XLA, which knows of no quota
        self._descent = descent
        self._number = 0  # of the next update
        # Muon pays where an update has much else to compute. Its updates are scaled to the size of Adam's.
        shaping = {"ns_steps": 4, "preconditioning": "aol", "consistent_rms": 0.2}
        muon = optax.contrib.muon(1.0, beta=0.9, adam_b2=0.98, weight_decay=descent.weight_decay, **shaping)
        optimiser = optax.chain(optax.clip_by_global_norm(_LONGEST_GRADIENT), muon)

        def updated(state: Any, batch: Any, rate: Any) -> tuple[Any, Mapping[str, Any]]:
            before, moments = state
            gradients, figures = jax.grad(loss, has_aux=True)(before, batch)
            changes, moments = optimiser.update(gradients, moments, before)
            return (jax.tree.map(lambda old, change: old + rate * change, before, changes), moments), figures

        self._updated = jax.jit(updated, donate_argnums=0)
        self._state = jax.jit(lambda start: (start, optimiser.init(start)))(weights)

    def update(self, batch: Any, rate: float | None = None) -> Mapping[str, Any]:
        """Starts an update once the last has ended, so that the caller can make the next batch meanwhile.

        A `rate` takes the place of the descent's.
        """
        jax.block_until_ready(self._state)
        rate = self._descent.rate_at(self._number) if rate is None else rate
        self._state, figures = self._updated(self._state, batch, np.float32(rate))
        self._number += 1
        return dict(figures)

    @property
    def weights(self) -> Any:
        return jax.tree.map(np.array, self._state[0])

    def save(self, path: Path) -> None:
        """The weights come first, in the order of their names."""
        leaves = jax.tree.leaves((self._state, self._number))
        write_arrays(path, {str(at): np.asarray(each) for at, each in enumerate(leaves)})

    def load(self, path: Path) -> None:
        *arrays, number = read_arrays(path).values()
        self._state = jax.tree.unflatten(jax.tree.structure(self._state), list(map(jax.numpy.array, arrays)))
        self._number = int(number)


def keep_compiled(folder: Path) -> None:
    """Other processes with the same work then have nothing to compile."""
    jax.config.update("jax_compilation_cache_dir", str(folder))


def cross_entropy(scores: Any, labels: Any) -> Any:
    return optax.softmax_cross_entropy_with_integer_labels(scores, labels).mean()


def device() -> str:
    return str(jax.default_backend())
