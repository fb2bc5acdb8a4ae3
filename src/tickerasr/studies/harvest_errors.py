"""Measuring a harvest against a truth whose times are known."""

import itertools
from collections.abc import Callable, Mapping, Sequence

from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.timed.spans import Span
from tickerasr.timed.words import Word


def harvest_result(
    truth: DataDir, harvested: DataDir, to_words: Callable[[str], list[str]], shared: Mapping[str, str] | None = None
) -> dict[str, float]:
    """The harvest's errors, and its share of the true words and of the true utterances' time, pauses included.

    `shared` has each true utterance's words that the text has too. With it, only those count as there to be harvested.
    """
    sentences = truth.by_recording()
    matched = errors = letter_errors = in_wrong_utterances = 0
    seconds = 0.0
    for utterance in harvested:
        overlaps = {s: utterance.span.overlap(s.span) for s in sentences.get(utterance.recording, ())}
        during = [sentence for sentence, overlap in overlaps.items() if overlap > 0]
        seconds += sum(overlaps[sentence] for sentence in during)
        said = [word for sentence in during for word in to_words(sentence.text or "")]
        wrong = _distance_within(utterance.words, said, range(len(said) + 1))
        errors += wrong
        if wrong:
            word_edges = list(itertools.accumulate(map(len, said), initial=0))
            letter_errors += _distance_within("".join(utterance.words), "".join(said), word_edges)
        matched += max(len(utterance.words) - wrong, 0)
        in_wrong_utterances += len(utterance.words) if wrong else 0
    texts = [sentence.text or "" for sentence in truth] if shared is None else shared.values()
    total = sum(len(to_words(text)) for text in texts)
    size = max(sum(len(utterance.words) for utterance in harvested), 1)
    letters = max(sum(len(word) for utterance in harvested for word in utterance.words), 1)
    return {
        "wer": round(100 * errors / size, 2),
        "cer": round(100 * letter_errors / letters, 2),
        "wrong": round(100 * in_wrong_utterances / size, 2),
        "harvested": round(100 * matched / max(total, 1), 2),
        "harvested_time": round(100 * seconds / truth.duration, 2),
        "words": total,
    }


def wrong_utterances(said: Mapping[str, Sequence[Word]], harvested: DataDir, tolerance: float) -> list[Utterance]:
    """Those whose text is not just the words that are `said` in them, to within `tolerance` seconds at either end."""
    wrong = []
    for utterance in harvested:
        span = utterance.span
        words = said.get(utterance.recording, ())
        near = [word for word in words if span.start - tolerance < word.end and word.start < span.end + tolerance]
        texts = [word.text for word in near]
        times = (Span(word.start, word.end) for word in near)
        inside = [at for at, own in enumerate(times) if span.overlap(own) > max(tolerance, own.duration / 2)]
        size = len(utterance.words)
        starts = (at for at in range(len(near)) if texts[at : at + size] == utterance.words)
        if not any(all(start <= at < start + size for at in inside) for start in starts):
            wrong.append(utterance)
    return wrong


def share_of_speech(speech: Mapping[str, Sequence[Span]], harvested: DataDir) -> float:
    """The percentage of each recording's `speech` that lies within the harvested utterances."""
    inside = sum(span.overlap(u.span) for u in harvested for span in speech[u.recording])
    return round(100 * inside / sum(span.duration for spans in speech.values() for span in spans), 2)


def _distance_within(tokens: Sequence[str], text: Sequence[str], edges: Sequence[int]) -> int:
    """The edit distance to the stretch of `text` that fits best, since an utterance may be part of a sentence.

    A stretch begins and ends at `edges`, which run from 0 to the length of the text.
    """
    row = [skipped for start, end in itertools.pairwise(edges) for skipped in range(end - start)] + [0]
    for token in tokens:
        above = row
        row = [row[0] + 1]
        for at, other in enumerate(text):
            row.append(min(above[at] + (token != other), above[at + 1] + 1, row[-1] + 1))
    return min(row[edge] for edge in edges)
