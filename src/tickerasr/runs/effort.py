"""How much time goes into the recogniser. docs/accuracy.md has what each level gains."""

from dataclasses import replace
from enum import StrEnum

from tickerasr.speech.nnet.options import NnetOptions


class Effort(StrEnum):
    """It changes nothing before the last stage, so a run can be taken from one level to the next."""

    QUICK = "quick"
    NORMAL = "normal"
    BEST = "best"

    @property
    def networks(self) -> int:
        """Over each encoder. One of those soon knows its speech by heart, so two gain more than a longer training."""
        return 1 if self is Effort.QUICK else 2

    def factor(self, over_encoder: bool) -> float:
        """Of the usual epochs."""
        return {Effort.QUICK: 0.6, Effort.NORMAL: 1, Effort.BEST: 1 if over_encoder else 2}[self]

    def sized(self, options: NnetOptions, minutes: float, over_encoder: bool) -> NnetOptions:
        """Epochs that a conf file gives stay as they are."""
        usual = options.sized(minutes, over_encoder)
        epochs = options.epochs or self.factor(over_encoder) * usual.epochs
        return replace(options, epochs=epochs).sized(minutes, over_encoder)
