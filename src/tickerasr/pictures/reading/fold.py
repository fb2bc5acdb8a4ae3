"""Folding a looping ticker into its distinct stories, and letting the passes vote on each word."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.timed.stories import Story
from tickerasr.timed.words import Word

_SURE = 0.9
_SURE_DIGIT = 0.6


def fold(stories: Iterable[Story]) -> list[Story]:
    """Each distinct story once, with the times of its first whole showing."""
    groups: dict[tuple, list[Story]] = defaultdict(list)
    for story in stories:
        groups[story.text, _is_partial(story)].append(story)
    clusters: list[list[Story]] = []
    by_word: dict[str, list[int]] = defaultdict(list)
    # Common, whole readings found the clusters, and rarer ones may join them as misreadings.
    for group in sorted(groups.values(), key=lambda each: (_is_partial(each[0]), -len(each))):
        shared = Counter(at for text in {word.text for word in group[0].words} for at in by_word[text][-200:])
        home = next((at for at, _ in shared.most_common(5) if _belongs(group, clusters[at])), None)
        if home is None:
            for text in {word.text for word in group[0].words}:
                by_word[text].append(len(clusters))
            clusters.append(list(group))
        else:
            clusters[home] += group
    return sorted(map(_vote, clusters), key=lambda story: story.start)


def _is_partial(story: Story) -> bool:
    return story.words[0].cut_off or story.words[-1].cut_off


def _texts(words: Sequence[Word]) -> list[str]:
    return [word.text for word in words]


def _differences(first: Sequence[Word], second: Sequence[Word]) -> list[tuple[int, int, Sequence[Word]]]:
    """(start, end, replacement) for each stretch of `first` that `second` reads otherwise."""
    matcher = SequenceMatcher(None, _texts(first), _texts(second), autojunk=False)
    return [(a, b, second[c:d]) for kind, a, b, c, d in matcher.get_opcodes() if kind != "equal"]


def _belongs(group: Sequence[Story], cluster: Sequence[Story]) -> bool:
    """Whether every difference could be a misreading. A changed figure or name makes another story."""
    words = group[0].words
    known = cluster[0].words
    if _is_partial(group[0]):
        whole = " ".join(word.text for word in words if not word.cut_off)
        before, after = ("" if word.cut_off else "\n" for word in (words[0], words[-1]))
        return bool(whole) and f"{before} {whole} {after}" in " ".join(["\n", *_texts(known), "\n"])
    differences = _differences(known, words)
    outvoted = len(group) == 1 and len(cluster) > 1
    for start, end, others in differences:
        sides = known[start:end], others
        one, other = ("".join(c for w in part for c in w.text.casefold() if c.isalnum()) for part in sides)
        sureness = min(word.confidence for part in sides for word in part)
        figures = ["".join(c for c in " ".join(_texts(part)) if not c.isalpha()).strip(" .,") for part in sides]
        if any(map(str.isdigit, one + other)) and figures[0] != figures[1]:
            if len(group) > 1 or sureness > _SURE_DIGIT:
                return False
        elif one != other and sureness > _SURE and not outvoted:
            return False
        if count_errors(one, other).total > max(1, len(one) // 5):
            return False
    return len(differences) <= max(1, len(known) // 3)


def _vote(cluster: Sequence[Story]) -> Story:
    whole = [story for story in cluster if not _is_partial(story)] or [cluster[0]]
    first = min(whole, key=lambda story: story.start)
    dissent: dict[tuple[int, int, tuple[str, ...]], list[Sequence[Word]]] = defaultdict(list)
    support = [0.0] * len(first.words)
    doubt = [1.0] * len(first.words)
    for story in whole:
        matcher = SequenceMatcher(None, _texts(first.words), _texts(story.words), autojunk=False)
        for kind, start, end, own_start, own_end in matcher.get_opcodes():
            words = story.words[own_start:own_end]
            if kind != "equal":
                dissent[start, end, tuple(word.text for word in words)].append(words)
            for at, word in enumerate(words if kind == "equal" else (), start):
                support[at] = support[at] + word.confidence
                doubt[at] = min(doubt[at], 1 - word.confidence)
    result: list[Sequence[Word]] = [
        [replace(w, confidence=round(1 - d, 3))] for w, d in zip(first.words, doubt, strict=True)
    ]
    for (start, end, _), readings in sorted(dissent.items(), key=lambda item: len(item[1])):
        votes = sum(min((word.confidence for word in words), default=0.5) for words in readings)
        if start < end and votes > min(support[start:end]):
            times = {"start": first.words[start].start, "end": first.words[end - 1].end}
            result[start:end] = [[replace(word, **times) for word in readings[0]], *([()] * (end - start - 1))]  # type: ignore[arg-type]
    return Story(tuple(word for words in result for word in words), first.band, len(cluster), first.source)
