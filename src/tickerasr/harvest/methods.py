"""The ways of placing a hypothesis in a text, by the names that --method takes."""

import importlib
from collections.abc import Callable
from functools import partial

import numpy as np

from tickerasr.harvest.spotting import Island, Text


def _from_the_paper(name: str, text: Text, heard: np.ndarray) -> list[Island]:
    """Buzo's methods are there for comparison, and are loaded only when they are asked for."""
    return list(getattr(importlib.import_module("tickerasr.studies.spotting"), name)(text, heard))


METHODS: dict[str, Callable[[Text, np.ndarray], list[Island]]] = {
    "seeds": Text.islands,
    "dtw": partial(_from_the_paper, "plain_dtw"),
    "sdtw": partial(_from_the_paper, "segmental_dtw"),
    "image": partial(_from_the_paper, "image_method"),
}
