"""Training and testing the letter systems on one division of the speakers."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.model import Gmms
from tickerasr.kaldi.hmm.gaussians import Aligned
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.speech.encoder.spec import EncoderSpec
from tickerasr.speech.spelling.encoded import EncodedFeatures
from tickerasr.speech.spelling.features import LetterFeatures
from tickerasr.speech.spelling.letters import SpellingOptions, Token, Trainer
from tickerasr.speech.spelling.speller import Speller
from tickerasr.speech.spelling.tying import paper_ties, train_systems, untied_system
from tickerasr.studies.spoken_letters.joining import PAUSE

ENCODER_SYSTEM = "encoder"
_PARTS = 5  # of a letter, which the projection learns to tell apart


class Material(NamedTuple):
    """Tokens whose `letter` is one letter, a pause, or the letters of a whole spelled recording."""

    letters: list[Token]
    pauses: list[Token]
    sequences: list[Token]
    joined: list[Token]  # letters and pauses again, as an encoder heard them in sequences. They are only trained on

    def of(self, speakers: Collection[str], wanted: bool = True) -> "Material":
        return Material(*([token for token in tokens if (token.speaker in speakers) == wanted] for tokens in self))

    def for_training(self) -> "Material":
        letters = self.letters + [token for token in self.joined if token.letter != PAUSE]
        pauses = self.pauses + [token for token in self.joined if token.letter == PAUSE]
        return Material(letters, pauses, [], [])


class Encoding(NamedTuple):
    """What a material's rows came from. Its features are learnt in each turn, from the speakers that train."""

    encoder: EncoderSpec
    channel: str


def with_letters(recordings: DataDir, segments: DataDir) -> DataDir:
    cut = {each.recording for each in segments if each.text != PAUSE}
    return recordings.subset(whole for whole in recordings if whole.recording in cut or is_spelled(whole))


def is_spelled(whole: Utterance) -> bool:
    return len(whole.words) > 1 and all(len(word) == 1 for word in whole.words)


def load_material(segments: DataDir, recordings: Iterable[tuple[Utterance, np.ndarray]], shift: float) -> Material:
    """Whole `recordings` come with a frame every `shift` seconds, and are cut as `segments` says."""
    material = Material([], [], [], [])
    cuts = segments.by_recording()
    for whole, frames in recordings:
        if is_spelled(whole) and len(frames):
            material.sequences.append(Token("".join(whole.words), whole.speaker, frames))
        for cut in cuts.get(whole.recording, ()):
            part = frames[round(cut.start / shift) : round(cut.span.end / shift)]
            if len(part):
                (material.pauses if cut.text == PAUSE else material.letters).append(
                    Token(str(cut.text), cut.speaker, part)
                )
    return material


def run_fold(
    material: Material, held: Sequence[str], source: LetterFeatures | Encoding, options: SpellingOptions
) -> tuple[dict[str, Any], Speller]:
    """What each system makes of the `held` speakers, and the last system."""
    if len({token.letter for token in material.of(held, False).letters}) < 2:
        raise TickerAsrError("Training needs recordings of two letters or more, from two speakers or more. Add some.")
    if isinstance(source, Encoding):
        features = _fitted(source, material.of(held, False).for_training())
        material = Material(*([t._replace(features=features.projected(t.features)) for t in kind] for kind in material))
        training = material.of(held, False).for_training()
        system = untied_system(training.letters, options)
        spellers = {ENCODER_SYSTEM: Speller(system, _pause(training, options), features, options.encoder_penalty)}
    else:
        training = material.of(held, False)
        pause = _pause(training, options)
        systems = train_systems(training.letters, options)
        spellers = {name: Speller(system, pause, source, options.letter_penalty) for name, system in systems.items()}
    return _tested(spellers, material.of(held), held, options), list(spellers.values())[-1]


def _fitted(source: Encoding, material: Material) -> EncodedFeatures:
    classes: dict[object, list[np.ndarray]] = {PAUSE: [token.features for token in material.pauses]}
    for token in material.letters:
        for at, rows in enumerate(np.array_split(token.features, min(_PARTS, len(token.features)))):
            classes.setdefault((token.letter, at), []).append(rows)
    return EncodedFeatures.fitted(*source, [np.vstack(parts) for parts in classes.values() if parts])


def _pause(material: Material, options: SpellingOptions) -> Gmms:
    edges = [token.features[[0, -1]] for token in material.letters]
    quiet = np.vstack([token.features for token in material.pauses] or edges)
    aligned = Aligned(quiet, np.zeros(len(quiet), int), np.ones(len(quiet), np.float32))
    return Trainer(material.letters, options).fit(aligned, np.array([options.silence_mixtures]))


def _tested(
    spellers: Mapping[str, Speller], test: Material, held: Sequence[str], options: SpellingOptions
) -> dict[str, Any]:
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
    return record
