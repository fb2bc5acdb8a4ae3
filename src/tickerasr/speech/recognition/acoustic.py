"""What the rest of the library knows of an acoustic model, and the three kinds that there are.

Only `read_model` asks which kind a directory holds.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from tickerasr.filters import moving_mean
from tickerasr.kaldi.engine.client import Engine, Search
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import Lattice
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.gaussians import Scorer
from tickerasr.kaldi.hmm.passes import silence_pdfs
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.encoder.encoding import shared_encoder
from tickerasr.speech.encoder.spec import SPEC_FILE
from tickerasr.speech.nnet.inputs import Adapter, Heard
from tickerasr.speech.nnet.system import WEIGHTS, EncoderSystem, NetworkSystem, partners_in
from tickerasr.speech.nnet.tdnn import STRIDE
from tickerasr.speech.recognition.decoder import DecodeOptions, Decoder, NetworkSearch, Searcher, searcher_of
from tickerasr.speech.recognition.speech import Speech

Scores = Iterator[tuple[str, np.ndarray]]  # by utterance: a row for each step, and a column for each pdf
Lattices = Iterator[tuple[str, Lattice]]
_NETWORK_MARGIN = -1.0  # its search is nearly always held by max-active, to about this much under the beam
_NETWORK_LM_WEIGHT = 1.15  # beside its outputs as they were trained; near the best on each tuning set of the panel
_MEAN_FRAMES = 400


class Evidence(NamedTuple):
    """How a model's scores are to be taken when they confirm a text."""

    weight: float  # of the scores, beside the odds of a departure from the text
    caution: float  # nats by which cutting is readier to believe in a departure than those odds are
    needs_sharpening: bool = False  # learnt from a loose text, it passes some of the words that the text lacks


class AcousticModel(ABC):
    system: System | NetworkSystem | EncoderSystem
    stride: ClassVar[int]  # frames in a step
    self_loop_scale: ClassVar[float]  # for its graphs
    evidence: ClassVar[Evidence]
    adapts: ClassVar[bool] = True  # to each speaker
    format: ClassVar[int] = 2  # the oldest of model/ that can hold it

    @property
    def transitions(self) -> Transitions:
        return self.system.transitions

    @property
    def tree(self) -> Tree:
        return self.system.tree

    @abstractmethod
    def scorer(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]:
        """Scores that need no graph, to be searched at the acoustic scale of `options`."""

    @abstractmethod
    def decoder(
        self, graph: Path, options: DecodeOptions, engine: Engine, searcher: Searcher | None = None
    ) -> Callable[[Speech], Lattices]:
        """Decodes with a graph directory, adapting to each speaker as the model can.

        A `searcher` takes the place of its HCLG.fst.
        """

    def search(self, options: DecodeOptions) -> DecodeOptions:
        """With the beams that suit it."""
        return options

    def usual_weights(self, options: DecodeOptions) -> Weights | None:
        """Any that suit it whatever the language is."""
        return None

    def remarks(self, options: DecodeOptions) -> list[str]:
        """About the settings that mean nothing to it."""
        return []

    def prepare(self) -> None:  # noqa: B027 (most need nothing)
        """Fetch whatever it needs from outside its directory, or raise."""


def running_mean_removed(cepstra: np.ndarray) -> np.ndarray:
    """For speech whose speakers aren't known."""
    return np.asarray(cepstra - moving_mean(cepstra, _MEAN_FRAMES))


@dataclass(frozen=True, eq=False)
class GmmModel(AcousticModel):
    system: System
    running_mean: bool = False  # is removed from the cepstra
    stride = 1
    self_loop_scale = System.self_loop_scale
    evidence = Evidence(1.0, 2.4, needs_sharpening=True)

    def scorer(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]:
        score = Scorer((self.system.unadapted or self.system.model).gmms)
        return lambda speech: ((key, score(frames)) for key, frames in self._features(speech).items())

    def decoder(
        self, graph: Path, options: DecodeOptions, engine: Engine, searcher: Searcher | None = None
    ) -> Callable[[Speech], Lattices]:
        decoder = Decoder(self.system, graph, options, engine, searcher)

        def lattices(speech: Speech) -> Lattices:
            features = self._features(speech)
            if features:
                yield from decoder.lattices(features)

        return lattices

    def _features(self, speech: Speech) -> dict[str, np.ndarray]:
        cepstra, cmvn = speech.cepstra()
        if self.running_mean:
            cepstra = {key: running_mean_removed(frames) for key, frames in cepstra.items()}
        return {key: self.system.frontend(frames, cmvn) for key, frames in cepstra.items()}


class _Network(AcousticModel):
    stride = STRIDE
    self_loop_scale = 1.0  # it was trained with its transitions at full weight, where they favour no duration
    evidence = Evidence(0.4, 4.5)  # each step sees its neighbours, so the same evidence is counted over and over

    @abstractmethod
    def _outputs(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]: ...

    def scorer(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]:
        """Its outputs are meant to be searched at a scale of 1. Stretched thus, they take a GMM's LM weights."""
        outputs = self._outputs(lang, options)
        return lambda speech: ((key, each / np.float32(options.acoustic_scale)) for key, each in outputs(speech))

    def decoder(
        self, graph: Path, options: DecodeOptions, engine: Engine, searcher: Searcher | None = None
    ) -> Callable[[Speech], Lattices]:
        score = self.scorer(Lang(graph), options)
        search = Search(options.beam, options.max_active, options.acoustic_scale, options.lattice_beam)
        search = replace(search, fixed_beam_margin=_NETWORK_MARGIN)
        searched = searcher or searcher_of(self.transitions, graph, engine)

        def lattices(speech: Speech) -> Lattices:
            for key, scores in score(speech):
                yield key, searched(key, scores, search)

        return lattices

    def search(self, options: DecodeOptions) -> DecodeOptions:
        return replace(options, **asdict(NetworkSearch.load()))

    def usual_weights(self, options: DecodeOptions) -> Weights:
        return Weights(_NETWORK_LM_WEIGHT / options.acoustic_scale, 0.0)

    def remarks(self, options: DecodeOptions) -> list[str]:
        remark = "--mllr adapts Gaussians, and this model is a network, which has none."
        return [] if options.mllr == "none" else [remark]


@dataclass(frozen=True, eq=False)
class NetworkModel(_Network):
    system: NetworkSystem

    def _outputs(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]:
        adapter = Adapter(self.system.gmm, silence_pdfs(self.system.gmm.transitions, lang))

        def outputs(speech: Speech) -> Scores:
            every = ((key, Heard.of(Spectra.of(samples, speech.mfcc))) for key, samples in speech.sounds())
            heard = {key: each for key, each in every if len(each.banks)}
            if heard:
                utterances = list(heard.values())
                scores = self.system.scores(utterances, adapter, options.fmllr_passes, options.adaptation_frames)
                yield from zip(heard, scores, strict=True)

        return outputs


@dataclass(frozen=True, eq=False)
class EncoderModel(_Network):
    system: EncoderSystem
    adapts = False
    format = 3

    def _outputs(self, lang: Lang, options: DecodeOptions) -> Callable[[Speech], Scores]:
        def outputs(speech: Speech) -> Scores:
            for key, rows in speech.encoded(self.system.encoders):
                if all(map(len, rows.values())):
                    yield key, self.system.scores(rows, speech.mfcc.seconds_per_frame)

        return outputs

    def prepare(self) -> None:
        for encoder in self.system.encoders:
            shared_encoder(encoder)


def read_model(folder: Path, running_mean: bool = False) -> AcousticModel:
    """`running_mean` is for a model that was trained on speech whose speakers weren't known."""
    if (folder / SPEC_FILE).exists():
        return EncoderModel(EncoderSystem.read(folder))
    if (folder / WEIGHTS).exists():
        return NetworkModel(NetworkSystem.read(folder))
    return GmmModel(System.read(folder), running_mean)


def model_files(folder: Path) -> list[Path]:
    """Those of any kind of model, whether or not they all exist."""
    own = [folder / name for name in (WEIGHTS, "final.mdl", "tree")] if (folder / WEIGHTS).exists() else []
    partners = [each / name for each in partners_in(folder) for name in (WEIGHTS, SPEC_FILE)]
    return [*own, *system_files(folder), *filter(Path.exists, [folder / SPEC_FILE]), *partners]
