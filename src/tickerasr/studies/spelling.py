"""Training and testing the four systems on one division of the speakers."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from tickerasr.audio.features import sounds
from tickerasr.errors import TickerAsrError
from tickerasr.formats.datadir import DataDir
from tickerasr.hmm.gaussians import Aligned
from tickerasr.lattice.wer import count_errors
from tickerasr.spelling.features import LetterFeatures
from tickerasr.spelling.letters import SpellingOptions, Token, Trainer
from tickerasr.spelling.speller import Speller
from tickerasr.spelling.tying import paper_ties, train_systems

PAUSE = "<pause>"  # the text of a segment that holds no speech


class Material(NamedTuple):
    """Tokens whose `letter` is one letter, a pause, or the letters of a whole spelled recording."""

    letters: list[Token]
    pauses: list[Token]
    sequences: list[Token]

    def of(self, speakers: Collection[str], wanted: bool = True) -> "Material":
        return Material(*([token for token in tokens if (token.speaker in speakers) == wanted] for tokens in self))


def load_material(segments: DataDir, recordings: DataDir, features: LetterFeatures) -> Material:
    """Features are computed over whole `recordings`, and then cut as `segments` says."""
    material = Material([], [], [])
    cuts = segments.by_recording()
    shift = features.mfcc.seconds_per_frame
    for whole, samples in sounds(recordings, features.mfcc.sample_frequency):
        frames = features(samples)
        if len(whole.words) > 1 and all(len(word) == 1 for word in whole.words) and len(frames):
            material.sequences.append(Token("".join(whole.words), whole.speaker, frames))
        for cut in cuts.get(whole.recording, ()):
            if len(part := frames[round(cut.start / shift) : round((cut.start + cut.duration) / shift)]):
                (material.pauses if cut.text == PAUSE else material.letters).append(
                    Token(str(cut.text), cut.speaker, part)
                )
    return material


def train_spellers(material: Material, features: LetterFeatures, options: SpellingOptions) -> dict[str, Speller]:
    if len({token.letter for token in material.letters}) < 2:
        raise TickerAsrError("Training needs recordings of two letters or more, from two speakers or more. Add some.")
    edges = [token.features[[0, -1]] for token in material.letters]
    quiet = np.vstack([token.features for token in material.pauses] or edges)
    aligned = Aligned(quiet, np.zeros(len(quiet), int), np.ones(len(quiet), np.float32))
    pause = Trainer(material.letters, options).fit(aligned, np.array([options.silence_mixtures]))
    return {
        name: Speller(system, pause, features, options.letter_penalty)
        for name, system in train_systems(material.letters, options).items()
    }


def run_fold(
    material: Material, held: Sequence[str], features: LetterFeatures, options: SpellingOptions
) -> tuple[dict[str, Any], Speller]:
    """What each system makes of the `held` speakers, and the last system."""
    spellers = train_spellers(material.of(held, False), features, options)
    test = material.of(held)
    record: dict[str, Any] = {"speakers": held, "letters": [[token.speaker, token.letter] for token in test.letters]}
    for name, speller in spellers.items():
        sets = {}
        for tie in paper_ties(speller.system.first.letters, options):
            tokens = [token for token in test.letters if token.letter in tie.letters]
            chosen = speller.system.classify([token.features for token in tokens], tie.letters)
            sets["".join(tie.letters)] = [
                [t.speaker, t.letter != letter, 1] for t, letter in zip(tokens, chosen, strict=True)
            ]
        errors = [count_errors(token.letter, speller.letters(token.features)) for token in test.sequences]
        record[name] = {
            "chosen": speller.system.classify([token.features for token in test.letters]),
            "sets": sets,
            "sequences": [
                [token.speaker, each.total, each.words] for token, each in zip(test.sequences, errors, strict=True)
            ],
            "ties": [["".join(tie.letters), tie.states] for tie in speller.system.ties],
        }
    return record, speller
