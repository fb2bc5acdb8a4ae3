"""Teaching the reader a channel's font from a few lines that the user has corrected."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from tickerasr.kaldi.lattice.wer import GAP, count_errors, line_up
from tickerasr.timed.words import Word


def corrected_pieces(readings: Sequence[Sequence[Word]], lines: Sequence[str]) -> tuple[dict[int, str], list[str]]:
    """The right text of each piece that the `lines` cover, and the lines that resemble nothing that was read."""
    flat = [(number, word.text) for number, words in enumerate(readings) for word in words]
    texts = [[text] for _, text in flat]
    places = defaultdict(list)
    for at, (_, text) in enumerate(flat):
        for gram in _trigrams(text):
            places[gram].append(at)
    touched = set()
    unplaced = []
    for line in lines:
        words = line.split()
        votes = Counter(
            at - offset for offset, word in enumerate(words) for gram in _trigrams(word) for at in places[gram]
        )
        guess = votes.most_common(1)[0][0] if votes else 0
        spans = [
            (max(guess + a, 0), min(guess + len(words) + b, len(flat))) for a in range(-3, 4) for b in range(-3, 4)
        ]
        errors, first, last = min((count_errors(line, " ".join(t for _, t in flat[a:b])).total, a, b) for a, b in spans)
        if errors > 0.4 * len(line) or first >= last:
            unplaced.append(line)
            continue
        texts[first:last] = [[] for _ in range(first, last)]
        at = first - 1
        for read, right in line_up([text for _, text in flat[first:last]], words):
            at += read != GAP
            texts[max(at, first)] += [right] if right != GAP else []
        touched |= {number for number, _ in flat[first:last]}
    pieces: dict[int, list[str]] = defaultdict(list)
    for (number, _), words in zip(flat, texts, strict=True):
        pieces[number] += words
    return {number: " ".join(pieces[number]) for number in sorted(touched)}, unplaced


def _trigrams(word: str) -> set[str]:
    return {f" {word} "[at : at + 3] for at in range(len(word))}
