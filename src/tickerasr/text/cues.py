"""What is said in subtitles: each word once, without speakers' names, sound descriptions, lyrics and credits."""

import itertools
from collections import Counter
from collections.abc import Sequence

import regex

from tickerasr.formats.timed import Cue

_DESCRIPTION = regex.compile(
    r"\[[^][]*\]|\([^()]*\)|（[^（）]*）|【[^【】]*】|^\*[^*]+\*$|[♪♫].*?(?:[♪♫]|\Z)|^#\s.*?(?:#|\Z)", regex.M | regex.S
)
_TURN = regex.compile(r"^(?:>>+|[-–—]+(?!\d))\s*")  # marks a change of speaker
_LABEL = regex.compile(r"^([\p{L}][\p{L}\p{M}.'-]*(?: [\p{L}\p{M}\d#.'-]+){0,2}) ?[:：](?!\d|//)\s*")
_SUBTITLING = regex.compile(
    r"subtit|caption|sous-titr|untertitel|ondertitel|sottotitol|legenda|altyaz|çevir|titl[oa]v|prijevod|prevod|"
    r"napisy|tłumacz|tradu[cz]|translat|transcri|sync|субтитр|перевод|превод|ترجم|زیرنویس|כתוביות|תרגום|字幕",
    regex.IGNORECASE,
)
_BYLINE = regex.compile(r"[:：©@]|\b(?:by|par|von|door|por|di|de)\b|www\.|\.(?:com|org|net)\b", regex.IGNORECASE)
_ADDRESS = regex.compile(r"(?:https?://|www\.)\S+", regex.IGNORECASE)
_CREDIT_OPENING = 12  # characters before the word for subtitles
_EDGE_CUES = 3  # cues at either end that may be credits
_TOUCHING = 0.1  # seconds between two cues, for the second to repeat the first
_ROLLING = 3.0  # the same, in roll-up
_ROLL_UP_SHARE = 0.3  # of the cues, that repeat a line of the one before
_MOSTLY = 0.5
_SHORTEST_DESCRIPTION = 5  # letters, in a line of capitals


def speech_of(cues: Sequence[Cue]) -> list[Cue]:
    return without_remarks(each_once(cues))


def each_once(cues: Sequence[Cue]) -> list[Cue]:
    """Roll-up captions show a line again as it rises, and live ones show it again with each new word.

    A cue keeps only what is new in it. One that only lengthens a line is joined to the cue that began that line.
    """
    pairs = list(itertools.pairwise(cues))
    repeating = sum(_new_lines(before.lines, cue.lines) != (cue.lines, "") for before, cue in pairs)
    is_rolling = repeating >= max(_ROLL_UP_SHARE * len(pairs), 2)
    result = list(cues[:1])
    for before, cue in pairs:
        lines, more = _new_lines(before.lines, cue.lines)
        # Only live captions stop inside a word. Elsewhere that is a longer word that begins in the same way.
        is_other_word = more[:1].isalnum() and not is_rolling
        if is_other_word or cue.start - before.end > (_ROLLING if is_rolling else _TOUCHING):
            lines, more = cue.lines, ""
        last = result.pop()
        end = (
            max(last.end, cue.end)
            if not lines
            else min(last.end, max(cue.start, last.start))
            if lines != cue.lines
            else last.end
        )
        result.append(Cue(last.start, end, [*last.lines[:-1], last.lines[-1] + more]))
        result += [cue._replace(lines=lines)] if lines else []
    return result


def _new_lines(before: Sequence[str], lines: list[str]) -> tuple[list[str], str]:
    """The lines that were not on screen before, and what has been added to the last that was."""
    for count in range(min(len(before), len(lines)), 0, -1):
        last = before[-1]
        its = lines[count - 1]
        if list(before[-count:-1]) == lines[: count - 1] and its.startswith(last):
            return lines[count:], its[len(last) :]
    return lines, ""


def without_remarks(cues: Sequence[Cue]) -> list[Cue]:
    lines = [line for cue in cues for line in cue.lines]
    is_shouted = sum(map(str.isupper, lines)) > _MOSTLY * len(lines)
    labels = Counter(match[1] for line in lines if (match := _LABEL.match(_TURN.sub("", line))))
    result = []
    for at, cue in enumerate(cues):
        if _is_credit(" ".join(cue.lines), min(at, len(cues) - 1 - at) < _EDGE_CUES):
            continue
        said = []
        for line in _DESCRIPTION.sub(" ", "\n".join(cue.lines)).split("\n"):
            line = " ".join(_without_label(line.strip(), labels, is_shouted).replace(">>", " ").split())
            # British subtitles describe a sound in capitals.
            is_sound = not is_shouted and line.isupper() and line.replace(" ", "").isalpha()
            if any(map(str.isalnum, line)) and not (is_sound and len(line) >= _SHORTEST_DESCRIPTION):
                said.append(line)
        result += [cue._replace(lines=said)] if said else []
    return result


def _without_label(line: str, labels: Counter[str], is_shouted: bool) -> str:
    rest = _TURN.sub("", line).removeprefix(":").strip()
    match = _LABEL.match(rest)
    if not match:
        return rest
    label = match[1]
    is_name = label.istitle() or label.upper() == label
    stands_out = label.isupper() and not is_shouted
    if stands_out or (is_name and (rest != line or labels[label] > 1 or (" " not in label and label.lower() != label))):
        return _TURN.sub("", rest[match.end() :])
    return rest


def _is_credit(text: str, is_at_an_end: bool) -> bool:
    if not _ADDRESS.sub("", text).strip(" -.|"):
        return True
    word = _SUBTITLING.search(text)
    return bool(
        word and (word.start() <= _CREDIT_OPENING or is_at_an_end) and _BYLINE.search(text) and text[-1] not in "?!"
    )
