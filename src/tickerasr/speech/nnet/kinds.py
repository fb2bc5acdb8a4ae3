"""The two kinds of network, in all that training them differs by."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, Self

from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.model import Transitions
from tickerasr.kaldi.formats.tree import Tree
from tickerasr.kaldi.hmm.shard import Shard
from tickerasr.kaldi.hmm.system import System
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.store import Encodings
from tickerasr.speech.nnet.batches import Examples
from tickerasr.speech.nnet.encoded import EncodedExamples, EncodedWriter, Standardiser
from tickerasr.speech.nnet.examples import ExampleWriter, StoredExamples
from tickerasr.speech.nnet.system import EncoderSystem, NetworkSystem, Trained
from tickerasr.speech.nnet.tdnn import Tdnn, Weights

_SAMPLED_UTTERANCES = 200  # for the channels' means and deviations
_SAMPLED_SECONDS = 5.0  # of each


class Kind(Protocol):
    def write_examples(self, shard: Shard, path: Path) -> None:
        """A job."""

    def examples(self, paths: Sequence[Path]) -> Examples: ...

    def trained(self, weights: Weights, transitions: Transitions, tree: Tree) -> Trained: ...


@dataclass(frozen=True)
class FromScratch:
    writer: ExampleWriter

    def write_examples(self, shard: Shard, path: Path) -> None:
        self.writer(shard, path)

    def examples(self, paths: Sequence[Path]) -> Examples:
        return StoredExamples(paths, self.writer.system)

    def trained(self, weights: Weights, transitions: Transitions, tree: Tree) -> Trained:
        return NetworkSystem(Tdnn(weights), transitions, tree, self.writer.system)


@dataclass(frozen=True)
class OverEncoder:
    writer: EncodedWriter

    @classmethod
    def of(
        cls, data: DataDir, system: System, lang: Lang, mfcc: MfccOptions, encodings: Encodings, start: Weights
    ) -> Self:
        shift = mfcc.seconds_per_frame
        some = data.utterances[:: -(-len(data) // _SAMPLED_UTTERANCES)]
        rows = [encodings.rows(u.recording, u.start, min(u.num_frames * shift, _SAMPLED_SECONDS)) for u in some]
        heaviest = max(utterance.weight for utterance in data)
        standardiser = Standardiser.among(start) if start else Standardiser.of(rows)
        return cls(EncodedWriter(system, lang, encodings, standardiser, shift, heaviest))

    def write_examples(self, shard: Shard, path: Path) -> None:
        self.writer(shard, path)

    def examples(self, paths: Sequence[Path]) -> Examples:
        return EncodedExamples(paths, self.writer.encodings.width)

    def trained(self, weights: Weights, transitions: Transitions, tree: Tree) -> Trained:
        network = Tdnn({**weights, **vars(self.writer.standardiser)})
        return EncoderSystem(network, transitions, tree, self.writer.system, self.writer.encodings.encoder)
