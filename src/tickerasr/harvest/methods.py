"""The ways of placing a hypothesis in a text, by the names that --method takes."""

from collections.abc import Callable

import numpy as np

from tickerasr.harvest.buzo import image_method, plain_dtw, segmental_dtw
from tickerasr.harvest.spotting import Island, Text

METHODS: dict[str, Callable[[Text, np.ndarray], list[Island]]] = {
    "seeds": Text.islands,
    "dtw": plain_dtw,
    "sdtw": segmental_dtw,
    "image": image_method,
}
