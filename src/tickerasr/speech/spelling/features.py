"""The features of Munich and Lin (section 3.4), on wide-band speech or through their telephone channel."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import scipy

from tickerasr.kaldi.hmm.frontend import Frontend
from tickerasr.speech.audio.mfcc import MfccOptions, mfcc

CHANNELS = ("wide", "telephone")
TELEPHONE_RATE = 8000
# Hz. The paper prints 6.6 kHz for the upper edge, which is beyond what 8 kHz sampling holds.
_TELEPHONE_BAND = (280, 3300)


def through_telephone(samples: np.ndarray, rate: int) -> np.ndarray:
    """At TELEPHONE_RATE."""
    narrow = scipy.signal.resample_poly(samples.astype(np.float32), TELEPHONE_RATE, rate)
    band = scipy.signal.butter(4, _TELEPHONE_BAND, "bandpass", fs=TELEPHONE_RATE, output="sos")
    return np.asarray(scipy.signal.sosfilt(band, narrow))


@dataclass(frozen=True)
class LetterFeatures:
    mfcc: MfccOptions
    channel: str
    normalise_means: bool
    FORMAT = 1  # of a letter model that has these, which older releases read

    @property
    def rate(self) -> int:
        return self.mfcc.sample_frequency

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """From a whole recording at the MFCCs' sample rate. Energy is relative to its loudest frame."""
        options = self.mfcc
        if self.channel == "telephone" and len(samples):
            samples = through_telephone(samples, self.rate)
            options = replace(options, sample_frequency=TELEPHONE_RATE, low_freq=200.0, high_freq=3500.0)
        raw = mfcc(samples, options)
        if not len(raw):
            return np.zeros((0, 3 * options.num_ceps), np.float32)
        features = Frontend(normalise=self.normalise_means)(raw)
        features[:, 0] -= features[:, 0].max()
        return features

    def write(self, folder: Path) -> None:
        self.mfcc.write(folder / "mfcc.conf")
