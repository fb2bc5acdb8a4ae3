"""Which tiers hold the speech, whose it is, and which tiers translate it.

Each sign of what a tier holds adds to its merit, or takes from it. Of the tiers that are views of the same speech, the
one with the most merit is taken. docs/annotations.md lists the signs.
"""

import fnmatch
import re
import statistics
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from tickerasr.progress import some_names
from tickerasr.timed.annotations.drafts import heard_words, is_of_drafts
from tickerasr.timed.annotations.roles import Role, has_no_words, read_name, role_of
from tickerasr.timed.annotations.tiers import Document, Tier
from tickerasr.timed.parsed import Unusable

_BY_NAME = {Role.SPEECH: 2.0, Role.UNKNOWN: 0.0}
_BY_TYPE = {Role.SPEECH: 1.0, Role.UNKNOWN: 0.0}
_OTHER_NAME = -9.0
_OTHER_TYPE = -4.0
_NAMED_FOR_US = 10.0  # a tier that is called just `transcription`
_IN_PARTS = -1.5  # words, where another tier may have whole utterances
_DEPENDENT = -1.0  # for each tier above it that has words
_UNLIKE_SPEECH = -4.0
_HOPELESS = -5.0
_FAR_BELOW = 3.5  # the best tier, for another speaker's
_IN_DOUBT = 1.0  # two views whose merits are so near are left to the sound
_FOREIGN = -1.5  # what its language must count against a tier, for that to be a translation
_SLOWEST = 1.0  # letters a second
_CODES = 0.15  # different texts, of all that a tier has
_FEWEST_CODES = 20  # annotations, for that to show
_SAME_TIME = 0.06  # seconds
_SAMPLE = 200  # annotations that are compared
_WORD = re.compile(r"\w+")


class NoSpeechTier(Unusable):
    """The file is sound, and the user must choose."""


class Clues(NamedTuple):
    """What is known from outside the file."""

    patterns: Sequence[str] = ()  # of --tier
    language: Callable[[Tier], float] | None = None  # the merit of its tag, its name and its words
    ear: Callable[[Sequence[Tier]], Tier | None] | None = None  # the one that is clearly what the sound says


class Choice(NamedTuple):
    speech: list[Tier]
    translations: dict[Tier, list[Tier]]  # of each of those
    rivals: Sequence[Tier] = ()  # that may be the speech as well, where nothing could decide
    by_ear: bool = False


def choose_tiers(document: Document, clues: Clues) -> Choice:
    filled = [tier for tier in document.tiers if tier.filled]
    worded = [tier for tier in filled if not has_no_words(tier)]
    language = cache(clues.language) if clues.language and len(worded) > 1 else lambda _: 0.0
    rivals: list[Tier] = []
    heard = None
    if clues.patterns:
        speech = [tier for tier in named_tiers(document, clues.patterns) if tier.filled]
    else:
        merits = {tier: _merit(tier, document, worded) for tier in _whole(_by_people(worded, document))}
        merits = {tier: merit + language(tier) for tier, merit in merits.items() if merit > _HOPELESS}
        ranked = sorted((tier for tier in merits if merits[tier] > _HOPELESS), key=lambda tier: -merits[tier])
        if worded and not ranked:
            raise NoSpeechTier(f"none of its tiers ({names_of(filled)}) seems to hold the speech")
        rivals = [tier for tier in ranked[1:] if _is_a_rival(tier, ranked[0], merits, document)]
        heard = clues.ear([ranked[0], *rivals]) if rivals and clues.ear else None
        speech = _one_view_each(ranked, heard or ranked[0], merits, document) if ranked else []
    others = [tier for tier in worded if tier not in speech and _translates(tier, language)]
    translations = {own: [tier for tier in others if _is_a_view(tier, own, document)] for own in speech}
    return Choice(speech, translations, () if heard else rivals, heard is not None)


def tiers_to_fill(document: Document, clues: Clues) -> list[Tier]:
    """Those of the speech. Of tiers that are all still empty, it is the likeliest of each family, for each speaker."""
    if clues.patterns:
        return named_tiers(document, clues.patterns)
    try:
        taken = choose_tiers(document, clues).speech
    except NoSpeechTier:
        taken = []
    empty = [tier for tier in document.tiers if tier.annotations and not tier.filled and may_be_speech(tier)]
    merits = {t: _merit_of_names(t) + (clues.language(t) if clues.language else 0.0) for t in (*taken, *empty)}
    for tier in sorted(empty, key=lambda tier: (-merits[tier], len(document.ancestors(tier)))):
        taken = [other for other in taken if not _stands_in_for(other, tier, merits, document)]
        family = [other for other in taken if document.root(other) is document.root(tier)]
        spans = {each.span for other in taken for each in other.annotations}
        is_a_view = family or sum(each.span in spans for each in tier.annotations) > len(tier.annotations) / 2
        is_near = not taken or merits[tier] >= min(merits[taken[0]], _BY_NAME[Role.SPEECH]) - _FAR_BELOW
        if merits[tier] > _OTHER_TYPE and is_near and not is_a_view:
            taken.append(tier)
    return taken


def _stands_in_for(tier: Tier, empty: Tier, merits: dict[Tier, float], document: Document) -> bool:
    """It was taken for the speech only because the tier that is meant for that has no text yet."""
    if len(tier.filled) < len(tier.annotations) or tier in document.ancestors(empty):
        return False
    merit = merits[tier] + _DEPENDENT * (empty in document.ancestors(tier))
    return document.root(tier) is document.root(empty) and merits[empty] > merit


def named_tiers(document: Document, patterns: Sequence[str]) -> list[Tier]:
    """A name with brackets in it also matches itself."""
    found = [t for t in document.tiers if any(t.name == each or fnmatch.fnmatchcase(t.name, each) for each in patterns)]
    if not found:
        raise NoSpeechTier(f"none of its tiers ({names_of(document.tiers)}) matches --tier {' or '.join(patterns)}")
    return found


def names_of(tiers: Sequence[Tier]) -> str:
    return some_names((repr(tier.name[:40]) for tier in tiers), most=12)


def may_be_speech(tier: Tier) -> bool:
    """By its name and its type alone, for one that has no text yet."""
    return not tier.has_vocabulary and _merit_of_names(tier) > _OTHER_TYPE


def _by_people(tiers: Sequence[Tier], document: Document) -> Sequence[Tier]:
    """A recogniser's words count only in a file that has no other place for a person to correct them."""
    heard = heard_words(document)
    own = [tier for tier in tiers if tier not in heard]
    has_utterances = any(map(is_of_drafts, document.tiers)) or any(map(may_be_speech, own))
    return own if has_utterances else [tier for tier in tiers if tier in own or not tier.parent]


def _whole(tiers: Sequence[Tier]) -> list[Tier]:
    """Less those that only have another's words, one by one."""
    longer = [tier for tier in tiers if not tier.is_of_words and may_be_speech(tier)]
    return [tier for tier in tiers if not (tier.is_of_words and any(_has_its_words(tier, each) for each in longer))]


def _merit_of_names(tier: Tier) -> float:
    name = read_name(tier)
    if name.rest.lower() == "transcription":
        return _NAMED_FOR_US
    return _BY_NAME.get(name.role, _OTHER_NAME) + _BY_TYPE.get(role_of(tier.type), _OTHER_TYPE)


def _merit(tier: Tier, document: Document, worded: Sequence[Tier]) -> float:
    merit = _merit_of_names(tier)
    merit += _DEPENDENT * sum(above in worded and may_be_speech(above) for above in document.ancestors(tier))
    if tier.is_divided or (tier.is_of_words and len(tier.filled) > 1):
        merit += _IN_PARTS
    rate = statistics.median(len(each.text) / max(each.end - each.start, 1e-3) for each in tier.filled)
    count = len(tier.filled)
    is_of_codes = count >= _FEWEST_CODES and len({each.text for each in tier.filled}) < min(_CODES * count, 12)
    return merit + _UNLIKE_SPEECH * ((rate < _SLOWEST or is_of_codes) and len(worded) > 1)


def _is_a_rival(tier: Tier, best: Tier, merits: dict[Tier, float], document: Document) -> bool:
    is_near = merits[best] - merits[tier] <= _IN_DOUBT
    return (
        is_near and _has_its_times(tier, best) and _is_a_view(tier, best, document) and not _has_its_words(tier, best)
    )


def _one_view_each(ranked: Sequence[Tier], best: Tier, merits: dict[Tier, float], document: Document) -> list[Tier]:
    """The best tier, and the other speakers' tiers of its kind. They come in the file's order."""
    kind = read_name(best).rest
    taken = [best]
    for tier in sorted(ranked, key=lambda tier: read_name(tier).rest != kind):
        name = read_name(tier)
        is_like_it = tier.type == best.type or Role.SPEECH in (name.role, role_of(tier.type))
        is_near = merits[tier] >= min(merits[best], _BY_NAME[Role.SPEECH]) - _FAR_BELOW
        is_of_its_kind = (kind and name.rest == kind) or (is_like_it and is_near)
        if is_of_its_kind and not any(tier is other or _is_a_view(tier, other, document) for other in taken):
            taken.append(tier)
    return [tier for tier in document.tiers if tier in taken]


def _translates(tier: Tier, language: Callable[[Tier], float]) -> bool:
    roles = read_name(tier).role, role_of(tier.type)
    if roles[0] == Role.TRANSLATION:
        return True
    if Role.OTHER in roles or Role.SPEAKERS in roles or tier.is_divided:
        return False
    return Role.TRANSLATION in roles or language(tier) <= _FOREIGN


def _is_a_view(tier: Tier, other: Tier, document: Document) -> bool:
    if other in document.ancestors(tier) or tier in document.ancestors(other):
        return True
    shared = sum(each.span.overlap(theirs.span) for each in tier.filled for theirs in other.during(each.span))
    speakers = {read_name(each).speaker or each.participant for each in (tier, other)}
    is_one_speaker = len(speakers) == 1 and speakers != {""}
    if document.root(tier) is document.root(other) or is_one_speaker:
        return shared > min(tier.seconds, other.seconds) / 2
    if len(speakers - {""}) == 2:
        return False
    is_alike = _has_its_times(tier, other) or _has_its_words(tier, other) or _has_its_words(other, tier)
    return is_alike or shared > max(tier.seconds, other.seconds) / 2


def _has_its_times(tier: Tier, other: Tier) -> bool:
    """In most of its annotations."""
    some = tier.filled[:: len(tier.filled) // _SAMPLE + 1]
    same = (
        any(max(abs(a.start - b.start), abs(a.end - b.end)) < _SAME_TIME for b in other.during(a.span)) for a in some
    )
    return sum(same) > len(some) / 2


def _has_its_words(tier: Tier, other: Tier) -> bool:
    """Most of its words are in the other at the same time."""
    found = total = 0
    for annotation in tier.filled[:: len(tier.filled) // _SAMPLE + 1]:
        theirs = {word for each in other.during(annotation.span) for word in _WORD.findall(each.text.lower())}
        words = _WORD.findall(annotation.text.lower())
        found += sum(map(theirs.__contains__, words))
        total += len(words)
    return found > total / 2
