"""Whether an annotation's text is what is said there, by a line-up.

A judge that has not learnt from it hears its sound, and must pick its text from among other texts that are about as
long. A right text wins even with a poor judge, and a wrong one only by chance, so no score needs a threshold.
"""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from tickerasr.kaldi.engine.client import Search
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import UNKNOWN, Dictionary
from tickerasr.kaldi.lattice.paths import Weights, best_path, words_of
from tickerasr.speech.recognition.acoustic import AcousticModel
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.graph import compose, make_lang_like, write_choice
from tickerasr.speech.recognition.speech import Forms

SIZE = 32  # texts in a line-up, so a wrong one passes about once in so many times
_SEARCH = Search(beam=60.0, max_active=3000, acoustic_scale=0.1, lattice_beam=0.1)
_ALIKE = 0.6  # of their letters. No judge can be asked to tell such texts apart


def line_ups(annotations: Sequence[Utterance]) -> list[list[Utterance]]:
    """By the length of their texts, not of their sound: where no text is right, the shortest would win."""
    by_length = sorted(annotations, key=lambda each: (sum(map(len, each.words)), each.id))
    count = max(round(len(by_length) / SIZE), 1)
    return [by_length[at * len(by_length) // count : (at + 1) * len(by_length) // count] for at in range(count)]


@dataclass(frozen=True)
class Picker:
    dictionary: Dictionary
    forms: Forms
    compute: Compute

    def __call__(self, groups: Sequence[DataDir], judge: AcousticModel) -> list[str]:
        """A job. Returns the ids of those whose own text was picked."""
        return [key for group in groups for key in self._picked(group, judge)]

    def _picked(self, group: DataDir, judge: AcousticModel) -> list[str]:
        engine = self.compute.engine
        known = self.dictionary.lexicon
        words = {UNKNOWN, *(word for utterance in group for word in utterance.words if word in known)}
        dictionary = replace(self.dictionary, lexicon={word: known[word] for word in words})
        picked = []
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            lang = make_lang_like(judge.transitions.topology, dictionary, folder)
            texts = {utterance.id: lang.encode(utterance.words) for utterance in group}
            write_choice(texts.values(), folder / "G.fst")
            compose(judge, lang, folder, engine)
            scorer = judge.scorer(lang, DecodeOptions(acoustic_scale=_SEARCH.acoustic_scale))
            for key, scores in (each for speech in self.forms.speakers(group) for each in scorer(speech)):
                lattice = engine.decode(judge.transitions, folder / "HCLG.fst", scores, _SEARCH)
                heard = words_of(best_path(lattice, Weights(1 / _SEARCH.acoustic_scale)))
                own, other = ("".join(lang.words[word] for word in each) for each in (texts[key], heard))
                if Levenshtein.normalized_similarity(own, other) >= _ALIKE:
                    picked.append(key)
        return picked
