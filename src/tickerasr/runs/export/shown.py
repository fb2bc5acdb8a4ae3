"""Finding an utterance's words in the text as it was shown, with its capitals, figures and punctuation."""

from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.languages.normalise import Normaliser


class ShownText:
    """One recording's stories, with their text as it was read."""

    def __init__(self, stories: Sequence[Utterance], normaliser: Normaliser) -> None:
        self._normaliser = normaliser
        self._stories = [(story, normaliser.words(story.text or "")) for story in stories]
        self._places: dict[str, list[tuple[int, int]]] = {}  # of each spoken word: a story, and a place in it
        for number, (_, words) in enumerate(self._stories):
            for at, word in enumerate(words):
                self._places.setdefault(word, []).append((number, at))

    def of(self, utterance: Utterance) -> str:
        """From the story nearest in time. Empty unless whole shown words are spelled as just the utterance's."""
        words = utterance.words
        places = self._places.get(words[0], []) if words else []
        for number, at in sorted(places, key=lambda place: abs(self._stories[place[0]][0].start - utterance.start)):
            story, spoken = self._stories[number]
            if spoken[at : at + len(words)] != words:
                continue
            sources = self._sources(story.words, spoken)[at : at + len(words)]
            for more in (0, 1):  # "dollars" is said after the token that follows its own
                shown = " ".join(story.words[sources[0].start : sources[-1].stop + more])
                if self._normaliser.words(shown) == words:
                    return shown
        return ""

    def _sources(self, tokens: Sequence[str], spoken: Sequence[str]) -> list[range]:
        """The tokens that each spoken word comes from. Some, such as "$5 million", are only spelled together."""
        alone = [(word, at) for at, token in enumerate(tokens) for word in self._normaliser.words(token)]
        owners = [at for _, at in alone] or [0]
        sources: list[range] = []
        for edit in Levenshtein.opcodes([word for word, _ in alone], spoken):
            if edit.tag == "equal":
                sources += [range(at, at + 1) for at in owners[edit.src_start : edit.src_end]]
            else:
                involved = owners[edit.src_start : edit.src_end] or [owners[max(edit.src_start - 1, 0)]]
                sources += [range(involved[0], involved[-1] + 1)] * (edit.dest_end - edit.dest_start)
        return sources
