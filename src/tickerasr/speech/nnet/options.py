"""The settings of the acoustic network, and the size that suits a corpus."""

from dataclasses import dataclass, replace
from typing import Self

from tickerasr.settings import Settings, setting
from tickerasr.speech.nnet.batches import CHUNK_OUTPUTS
from tickerasr.speech.nnet.tdnn import MOST_LAYERS, STRIDE, Weights

_WIDTHS = ((120, 192), (600, 256), (3000, 384), (12000, 512))  # up to so many minutes, so many units
_WIDEST = 768
_FIVE_HOURS = 300
_FROM_SCRATCH = (6, 10)  # layers, and epochs on five hours
_OVER_AN_ENCODER = (4, 7)  # which has heard the context already
_EPOCH_POWER = 0.1  # less speech gets more epochs
_FEWEST_EPOCHS = 6
_MOST_EPOCHS = 20
_SMALL_BATCH_MINUTES = 100  # up to which the updates would be too few with full batches
_BATCH_SIZE = 32
_EPOCHS_A_COPY = 2
_MOST_COPIES = 8
LEAST_SHARE = 250  # updates, for each job that trains
GOING_ON = 0.3  # of the epochs and of the learning rate


@dataclass(frozen=True)
class NnetOptions(Settings):
    conf = "nnet"
    min_minutes: float = 0.0
    width: int = setting(0, 0, 4096)
    layers: int = setting(0, 0, MOST_LAYERS)
    epochs: float = 0.0
    copies: int = 0
    batch_size: int = 0
    num_jobs: int = 0
    learning_rate: float = setting(0.005, 1e-6, 1)
    weight_decay: float = 0.05
    dropout: float = setting(0.05, 0, 0.9)
    num_leaves: int = setting(1000, 1)
    frames_per_leaf: float = setting(1000.0, 1)
    word_breaks: bool = True

    def num_updates(self, frames: int) -> int:
        """Of training on a corpus of so many frames."""
        return max(round(self.epochs * frames / (STRIDE * CHUNK_OUTPUTS * self.batch_size)), 1)

    def for_at_least(self, updates: int, frames: int) -> Self:
        return replace(self, epochs=self.epochs * max(updates / self.num_updates(frames), 1))

    def for_going_on(self, weights: Weights) -> Self:
        """With a trained network, whose shape stays."""
        layers, width = sum(f"layer{at}" in weights for at in range(MOST_LAYERS)), len(weights["input_bias"])
        epochs, rate = GOING_ON * self.epochs, GOING_ON * self.learning_rate
        return replace(self, layers=layers, width=width, epochs=epochs, learning_rate=rate)

    def sized(self, minutes: float, over_encoder: bool) -> Self:
        """With a value for each setting that is 0."""
        width = next((width for most, width in _WIDTHS if minutes <= most), _WIDEST)
        layers, at_five_hours = _OVER_AN_ENCODER if over_encoder else _FROM_SCRATCH
        usual = at_five_hours * (_FIVE_HOURS / max(minutes, 1)) ** _EPOCH_POWER
        epochs = self.epochs or round(min(max(usual, _FEWEST_EPOCHS), _MOST_EPOCHS))
        copies = min(max(round(epochs / _EPOCHS_A_COPY), 2), _MOST_COPIES)
        batch_size = _BATCH_SIZE if minutes > _SMALL_BATCH_MINUTES else _BATCH_SIZE // 2
        return replace(
            self,
            width=max(self.width or width, 3),
            layers=self.layers or layers,
            epochs=epochs,
            copies=self.copies or copies,
            batch_size=self.batch_size or batch_size,
        )
