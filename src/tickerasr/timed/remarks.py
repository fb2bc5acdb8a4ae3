"""What is said in subtitles, apart from speakers' names, descriptions of sounds, lyrics and credits.

Where the text alone can't tell, the words are kept and marked as doubtful. A harvest lets the sound decide.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import regex

from tickerasr.timed.repetition import each_once
from tickerasr.timed.wording import (
    has_credit_words,
    is_credit,
    is_said_before_a_colon,
    is_transcribers_mark,
    names_a_sound,
)
from tickerasr.timed.words import Cue

_DESCRIPTION = regex.compile(r"\[[^][]*+\]|【[^【】]*+】|^\*[^*]++\*$|[♪♫][^♪♫]*+[♪♫]?|^#\s[^#]*+#?", regex.M)
_ANGLED = regex.compile(r"<([\p{L} _-]{1,40})>")  # a transcriber's mark, or words as some subtitlers quote them
_ASIDE = regex.compile(r"(\([^()]*+\)|（[^（）]*+）)")
_TURN = regex.compile(r"^(?:>>+|[-–—]+(?!\d))\s*")  # marks a change of speaker
_LABEL = regex.compile(
    r"^(\p{L}[\p{L}\p{M}.'-]{0,30}(?: [\p{L}\p{M}\d#.'-]{1,30}){0,2}) ?(\([^()]{1,40}\))?[:：](?!\d|//|(?<=:)\p{Ll})"
)
_ADDRESS = regex.compile(r"(?:https?://|www\.)\S+", regex.IGNORECASE)
_WORD = regex.compile(r"[\p{L}\p{M}]+")
_MOSTLY = 0.5
_SHORTEST_DESCRIPTION = 5  # letters, in a line of capitals
_LONGEST_ASIDE = 4  # words, for one that may describe a sound
_LONGEST_CREDIT = 200  # characters
_OFTEN = 4  # times, for a label to be a name though it is a word too


class Doubt(Enum):
    NONE = "is speech"
    SOME = "may be speech"
    MUCH = "is unlikely to be speech"  # so that only a harvest is offered it


class Fragment(NamedTuple):
    text: str
    doubt: Doubt = Doubt.NONE


Lines = list[list[Fragment]]


def speech_of(cues: Sequence[Cue]) -> list[Cue]:
    return without_remarks(each_once(cues))


def without_remarks(cues: Sequence[Cue]) -> list[Cue]:
    """With all that may be speech."""
    result = []
    for cue, lines in zip(cues, in_fragments(cues), strict=True):
        texts = (" ".join(fragment.text for fragment in line if fragment.doubt != Doubt.MUCH) for line in lines)
        said = [text for text in texts if _has_words(text)]
        result += [cue._replace(lines=said)] if said else []
    return result


def in_fragments(cues: Sequence[Cue]) -> list[Lines]:
    """Each cue's lines, less what is surely not speech."""
    texts = [_without_descriptions("\n".join(cue.lines)) for cue in cues]
    sorter = _Sorter([line.strip() for text in texts for line in text.split("\n")])
    return list(map(sorter.lines_of, texts))


def _without_descriptions(text: str) -> str:
    return _ANGLED.sub(lambda each: " " if is_transcribers_mark(each[1]) else each[0], _DESCRIPTION.sub(" ", text))


class _Sorter:
    def __init__(self, lines: Sequence[str]) -> None:
        self._is_shouted = sum(map(str.isupper, lines)) > _MOSTLY * len(lines)
        self._labels = Counter(match[1] for line in lines if (match := _LABEL.match(_TURN.sub("", line))))
        self._words = {word for line in lines for word in _WORD.findall(line) if word.islower()}

    def lines_of(self, text: str) -> Lines:
        whole = " ".join(text.split())
        if not _ADDRESS.sub("", whole).strip(" -.|"):
            return []
        if len(whole) < _LONGEST_CREDIT and has_credit_words(whole):
            doubt = Doubt.MUCH if is_credit(whole) else Doubt.SOME
            return [[Fragment(" ".join(line.split()), doubt)] for line in text.split("\n")]
        lines = []
        goes_on = False  # the line before ends in mid-sentence
        for line in _ASIDE.sub(lambda aside: aside[0].replace("\n", " "), text).split("\n"):
            line = line.strip()
            fragments = [
                fragment._replace(text=" ".join(fragment.text.split())) for fragment in self._fragments(line, goes_on)
            ]
            lines.append([fragment for fragment in fragments if fragment.text])
            goes_on = line[-1:].islower()
        return lines

    def _fragments(self, line: str, goes_on: bool) -> Iterator[Fragment]:
        rest = _TURN.sub("", line).removeprefix(":").strip()
        follows_a_turn = rest != line
        label = _LABEL.match(rest)
        if label and (label[1].istitle() or label[1].upper() == label[1]):
            rest = _TURN.sub("", rest[label.end() :].strip())
            doubt = self._doubt_of_label(
                label[1], rest, line.startswith(">>"), follows_a_turn or bool(label[2]), goes_on
            )
            yield from [Fragment(label[0], doubt)] if doubt else []
        rest = rest.replace(">>", " ").strip()
        # British subtitles describe a sound in capitals.
        is_in_capitals = not self._is_shouted and rest.isupper() and rest.replace(" ", "").isalpha()
        if is_in_capitals and len(rest) >= _SHORTEST_DESCRIPTION:
            yield from [] if names_a_sound(rest) and not goes_on else [Fragment(rest, Doubt.SOME)]
        else:
            yield from _with_asides(rest)

    def _doubt_of_label(
        self, label: str, rest: str, is_new_speaker: bool, is_marked: bool, goes_on: bool
    ) -> Doubt | None:
        """None if it surely is a speaker's name."""
        count = self._labels[label]
        if is_said_before_a_colon(label):
            return Doubt.SOME
        if is_new_speaker or count >= _OFTEN:
            return None
        if label.isupper() and not self._is_shouted:
            return Doubt.SOME if goes_on else Doubt.MUCH
        is_like_speech = goes_on or rest[:1].islower() or label.lower() in self._words
        return Doubt.MUCH if (is_marked or count > 1) and not is_like_speech else Doubt.SOME


def _with_asides(line: str) -> Iterator[Fragment]:
    """Round brackets hold a sound, a speaker's name, or words that are said in passing or in a whisper."""
    parts = _ASIDE.split(line)
    opens = True
    for at in range(1, len(parts), 2):
        before, aside, after = parts[at - 1 : at + 2]
        opens = opens and not _has_words(before)
        yield Fragment(_TURN.sub("", before.strip()) if opens else before)
        is_short = len(aside.split()) <= _LONGEST_ASIDE
        stands_apart = opens or before.rstrip().endswith(tuple(".!?…。！？")) or aside.isupper() != line.isupper()
        is_an_acronym = aside.isupper() and " " not in aside and not opens and before.rstrip()[-1:].isalpha()
        if not (names_a_sound(aside) and (is_short or stands_apart)):
            stop = after[: len(after) - len(after.lstrip(".,;:!?"))]
            parts[at + 1] = after.removeprefix(stop)
            yield Fragment(aside + stop, Doubt.MUCH if is_short and stands_apart and not is_an_acronym else Doubt.SOME)
    yield Fragment(_TURN.sub("", parts[-1].strip()).removeprefix(":") if opens and len(parts) > 1 else parts[-1])


def _has_words(text: str) -> bool:
    return any(map(str.isalnum, text))
