"""Keeping a text that is read twice, as by two newsreaders, on one side of a division of the corpus."""

from collections import defaultdict
from collections.abc import Iterator

from tickerasr.kaldi.formats.datadir import DataDir, Utterance

_RUN = 8  # words in a row that show two utterances to be of one text
_MOST_DRAWN = 2.0  # times its held-out speech, that a text may bring along. A formula that is always said stays behind


def on_one_side(rest: DataDir, held: DataDir, unheld: frozenset[str] = frozenset()) -> tuple[DataDir, DataDir]:
    """The two with each text's utterances together. The recordings in `unheld` must stay in the rest."""
    whole = DataDir([*rest, *held], rest.recordings | held.recordings)
    is_held = {utterance.id for utterance in held}
    for readings in same_texts(whole):
        inside = sum(u.duration for u in readings if u.id in is_held)
        outside = sum(u.duration for u in readings if u.id not in is_held)
        if outside <= _MOST_DRAWN * inside and unheld.isdisjoint(u.recording for u in readings):
            is_held.update(u.id for u in readings)
        else:
            is_held.difference_update(u.id for u in readings)
    in_order = sorted(whole, key=lambda utterance: utterance.id)
    first, second = ([u for u in in_order if (u.id in is_held) == wanted] for wanted in (False, True))
    return (whole.subset(first), whole.subset(second)) if first and second else (rest, held)


def same_texts(data: DataDir) -> list[list[Utterance]]:
    """The groups of utterances that runs of words join. Each reading may be cut into utterances at other places."""
    holders: dict[int, list[tuple[Utterance, ...]]] = defaultdict(list)
    for utterances in data.by_recording().values():
        for run, owners in _runs(utterances):
            holders[run].append(owners)
    groups: dict[str, list[Utterance]] = {}
    for readings in (each for each in holders.values() if len(set(each)) > 1):
        # A word or two of a run may belong to a neighbour that has nothing to do with it.
        own = [groups.setdefault(u.id, [u]) for owners in readings for u in set(owners) if _is_much_of(u, owners)]
        largest = max(own, key=len, default=[])
        for group in {id(group): group for group in own if group is not largest}.values():
            largest += group
            groups.update(dict.fromkeys((u.id for u in group), largest))
    return [group for group in {id(group): group for group in groups.values()}.values() if len(group) > 1]


def _runs(utterances: list[Utterance]) -> Iterator[tuple[int, tuple[Utterance, ...]]]:
    """Each run's hash, and the utterance of each of its words."""
    in_time = sorted(utterances, key=lambda utterance: utterance.start)
    words = [word for utterance in in_time for word in utterance.words]
    owners = [utterance for utterance in in_time for _ in utterance.words]
    for at in range(len(words) - _RUN + 1):
        yield hash(tuple(words[at : at + _RUN])), tuple(owners[at : at + _RUN])


def _is_much_of(utterance: Utterance, owners: tuple[Utterance, ...]) -> bool:
    return owners.count(utterance) >= min(_RUN // 2, len(utterance.words))
