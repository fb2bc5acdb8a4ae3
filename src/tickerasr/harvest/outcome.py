"""What a recording yields once its claims are confirmed: utterances, what was left out and why, and a timeline."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tickerasr.harvest.clips import is_mostly_heard
from tickerasr.harvest.confirming import Stretch
from tickerasr.harvest.cutting import CutOptions
from tickerasr.harvest.loose import Line
from tickerasr.harvest.phrases import Phrase, confidence_of, in_phrases
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.timed.spans import Span

# Any speech shares a phrase with any text now and then. A text is spoken if it shares most of a line, or much more.
_LINE_SHARE = 0.6
_LINE_WORDS = 7
_WORDS_ANYWHERE = 60
_WORDS_IN_A_ROW = 16
_ISOLATED = 5  # words
_LONGEST_GAP = 15.0  # seconds within one telling of a line


@dataclass(frozen=True)
class Outcome:
    name: str
    segments: Sequence[Utterance]
    lines: Sequence[Line]
    found: Sequence[Stretch]
    cut: CutOptions
    min_confidence: float
    is_clip: bool = False  # one of many, as in harvest/clips.py

    @cached_property
    def stretches(self) -> list[Stretch]:
        """A few words of a long line, with nothing else of it, are more likely imagined than said."""
        problem = "hardly any of its story or sentence was heard"
        stretches: list[Stretch] = []
        for telling in _tellings(self.found):
            line = telling[0].line
            is_isolated = _confirmed_words(telling)[line] < min(_ISOLATED, len(self.lines[line].words) / 2)
            stretches += [each._replace(problem=each.problem or problem) if is_isolated else each for each in telling]
        return stretches

    @cached_property
    def _confirmed(self) -> Counter[int]:
        return _confirmed_words(self.stretches)

    @cached_property
    def is_spoken(self) -> bool:
        counts = self._confirmed
        if self.is_clip and is_mostly_heard(counts.total(), sum(len(line.sure_words) for line in self.lines)):
            return True
        if any(count >= max(_LINE_SHARE * len(self.lines[line].words), _LINE_WORDS) for line, count in counts.items()):
            return True
        longest = max((len(each.words) for each in self.stretches if not each.problem), default=0)
        return counts.total() >= _WORDS_ANYWHERE or longest >= _WORDS_IN_A_ROW

    @cached_property
    def _numbered(self) -> list[tuple[Utterance, Phrase]]:
        """An id is the recording, the line that it starts in, and a count within that line."""
        counts: Counter[int] = Counter()
        numbered = []
        in_order = sorted(self.stretches, key=lambda each: each.span)
        for phrase in in_phrases(in_order, self.segments, self._may_span, self.cut, self.min_confidence):
            line = phrase[0].line
            counts[line] += 1
            key = f"{self.name}-{line + 1:05d}-{counts[line]:03d}"
            span = phrase[0].span.start, phrase[-1].span.end
            text = " ".join(word for stretch in phrase for word in stretch.words)
            confidence = round(confidence_of(phrase), 3)
            numbered.append((Utterance(key, self.name, self.name, *span, text, confidence=confidence), phrase))
        return numbered

    def _may_span(self, line: int, other: int) -> bool:
        """Captions and subtitles break anywhere. A ticker's stories and a document's sentences are kept apart."""
        return line == other or (other == line + 1 and self.lines[line].source == self.lines[other].source != "")

    @cached_property
    def _kept(self) -> dict[Utterance, Phrase]:
        return {utterance: phrase for utterance, phrase in self._numbered if self.is_spoken and not phrase[0].problem}

    def kept(self) -> list[Utterance]:
        return list(self._kept)

    def verbatim(self) -> list[Utterance]:
        """The kept utterances of the lines that were said word for word."""
        whole = {line for line, count in self._confirmed.items() if count >= len(self.lines[line].sure_words)}
        return [utterance for utterance, phrase in self._kept.items() if whole >= {each.line for each in phrase}]

    def yields(self) -> Iterator[tuple[str, str, float]]:
        """A source of text on screen, a kind of figure, and an amount of it: words, words kept or minutes kept."""
        for number, line in enumerate(self.lines):
            if line.showings:
                confirmed = min(self._confirmed[number], len(line.words))
                yield line.source or "crawl", "words", max(len(line.sure_words), confirmed)
        for utterance, phrase in self._kept.items():
            line = self.lines[phrase[0].line]
            if line.showings:
                yield line.source or "crawl", "words_kept", len(utterance.words)
                yield line.source or "crawl", "minutes", utterance.duration / 60

    def dropped(self) -> dict[str, str]:
        """Stretches that weren't kept, and the stories on screen of which nothing was."""
        rows = {
            utterance.id: utterance.described(phrase[0].problem or "too little of this recording's text is spoken")
            for utterance, phrase in self._numbered
            if utterance not in self._kept
        }
        heard = self._confirmed if self.is_spoken else ()
        for number, line in enumerate(self.lines):
            if line.showings and number not in heard:
                story = Utterance(
                    f"{self.name}-{number + 1:05d}", self.name, self.name, *line.showings[0], " ".join(line.words)
                )
                rows[story.id] = story.described("it was shown, but not heard")
        return rows

    def timeline(self) -> dict[str, Any]:
        heard: dict[int, list[Span]] = {}
        for telling in _tellings(self.stretches) if self.is_spoken else ():
            if _confirmed_words(telling):
                heard.setdefault(telling[0].line, []).append(Span(telling[0].span.start, telling[-1].span.end))
        stories = [
            {"text": " ".join(line.words), "shown": line.showings, "said": heard.get(number, [])}
            | ({"source": line.source} if line.source else {})
            for number, line in enumerate(self.lines)
            if line.showings or number in heard
        ]
        return {
            "sound": [segment.span for segment in self.segments],
            "stories": stories,
            "kept": [utterance.span for utterance in self.kept()],
        }


def _confirmed_words(stretches: Sequence[Stretch]) -> Counter[int]:
    """By line."""
    counts: Counter[int] = Counter()
    for stretch in stretches:
        counts[stretch.line] += 0 if stretch.problem else len(stretch.words)
    return +counts


def _tellings(stretches: Sequence[Stretch]) -> list[list[Stretch]]:
    """The stretches of each time that a line is said."""
    tellings: list[list[Stretch]] = []
    for stretch in sorted(stretches, key=lambda each: (each.line, each.span)):
        last = tellings[-1][-1] if tellings else None
        if last is None or last.line != stretch.line or stretch.span.start - last.span.end > _LONGEST_GAP:
            tellings.append([])
        tellings[-1].append(stretch)
    return tellings


def estimated_error(utterances: Sequence[Utterance]) -> float:
    """The expected percentage of the words that lie in an utterance whose text differs from its speech."""
    doubted = sum(len(u.words) * (1 - (u.confidence or 0.0)) for u in utterances)
    return round(100 * doubted / max(sum(len(u.words) for u in utterances), 1), 2)
