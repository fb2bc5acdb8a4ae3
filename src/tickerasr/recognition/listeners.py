"""From one speaker's sound to lattices, with a GMM system or a network."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from tickerasr.audio.mfcc import MfccOptions, cmvn_stats, mfcc
from tickerasr.audio.warping import Spectra
from tickerasr.engine.client import Engine, Search
from tickerasr.formats.lang import Lang
from tickerasr.formats.lattice import Lattice
from tickerasr.hmm.passes import silence_pdfs
from tickerasr.hmm.system import System
from tickerasr.nnet.inputs import Adapter, Heard
from tickerasr.nnet.system import NetworkSystem
from tickerasr.nnet.tdnn import STRIDE
from tickerasr.recognition.decoder import DecodeOptions, Decoder

Sounds = Iterable[tuple[str, np.ndarray]]  # utterances with their samples. Those too short for a frame get no lattice
_NETWORK_MARGIN = -1.0  # its search is nearly always held by max-active, to about this much under the beam


class GmmListener:
    def __init__(self, system: System, graph: Path, mfcc: MfccOptions, options: DecodeOptions, engine: Engine) -> None:
        self._decoder = Decoder(system, graph, options, engine)
        self._mfcc = mfcc
        self.lang = self._decoder.lang
        self.seconds_per_step = mfcc.seconds_per_frame

    def lattices(self, sounds: Sounds) -> Iterator[tuple[str, Lattice]]:
        every = ((key, mfcc(samples, self._mfcc)) for key, samples in sounds)
        raw = {key: frames for key, frames in every if len(frames)}
        if raw:
            cmvn = cmvn_stats(np.vstack(list(raw.values())))
            frontend = self._decoder.system.frontend
            yield from self._decoder.lattices({key: frontend(frames, cmvn) for key, frames in raw.items()})


class NetworkListener:
    def __init__(
        self, system: NetworkSystem, graph: Path, mfcc: MfccOptions, options: DecodeOptions, engine: Engine
    ) -> None:
        self._system = system
        self._graph = graph / "HCLG.fst"
        self._mfcc = mfcc
        self._options = options
        self._engine = engine
        self.lang = Lang(graph)
        self.seconds_per_step = STRIDE * mfcc.seconds_per_frame
        self._adapter = Adapter(system.gmm, silence_pdfs(system.gmm.transitions, self.lang))

    def lattices(self, sounds: Sounds) -> Iterator[tuple[str, Lattice]]:
        every = ((key, Heard.of(Spectra.of(samples, self._mfcc))) for key, samples in sounds)
        heard = {key: each for key, each in every if len(each.banks)}
        if not heard:
            return
        options = self._options
        search = Search(options.beam, options.max_active, options.acoustic_scale, options.lattice_beam)
        search = replace(search, fixed_beam_margin=_NETWORK_MARGIN)
        scores = self._system.scores(
            list(heard.values()), self._adapter, options.fmllr_passes, options.adaptation_frames
        )
        for key, each in zip(heard, scores, strict=True):
            # Its scores are meant to be searched at a scale of 1. Stretched thus, they take a GMM's LM weights.
            stretched = each / np.float32(options.acoustic_scale)
            yield key, self._engine.decode(self._system.transitions, self._graph, stretched, search)


def listener_for(
    system: System | NetworkSystem, graph: Path, mfcc: MfccOptions, options: DecodeOptions, engine: Engine
) -> GmmListener | NetworkListener:
    if isinstance(system, NetworkSystem):
        return NetworkListener(system, graph, mfcc, options, engine)
    return GmmListener(system, graph, mfcc, options, engine)
