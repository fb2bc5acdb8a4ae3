"""Pruned lattice determinisation (Povey et al. 2012), for the portable engine, whose wheels stop at raw lattices.

The result has one path for each word sequence within the beam: the best one, with its transition ids.
"""

import heapq
import math
import struct
from typing import NamedTuple

from tickerasr.kaldi.formats import binary, fst
from tickerasr.kaldi.formats.lattice import END, Arc, Lattice

_MAX_STATES = 3000  # states are made best first, so this limit narrows the beam where a lattice would explode
_RAW_ARC = struct.Struct("<iiffi")


class _Rest(NamedTuple):
    """What a raw state is owed: the costs and frames that no arc of the result has taken yet."""

    graph: float
    acoustic: float
    tids: tuple[int, ...]


def determinize(data: bytes, beam: float, acoustic_scale: float) -> Lattice:
    """From a raw lattice in OpenFst's binary form, whose acoustic costs are scaled."""
    raw = _read_chains(data).states
    if not raw:
        return Lattice([])
    to_end = [0.0] * (len(raw) + 1)  # the spare last entry serves END, which is -1
    for state in range(len(raw) - 1, -1, -1):
        to_end[state] = min(arc.graph + arc.acoustic + to_end[arc.target] for arc in raw[state])
    limit = to_end[0] + beam + 1e-2
    subsets = [{0: _Rest(0.0, 0.0, ())}]
    numbers: dict[tuple, int] = {}
    states: dict[int, list[Arc]] = {}
    queue = [(to_end[0], 0.0, 0)]
    while queue:
        total, so_far, number = heapq.heappop(queue)
        if number in states:
            continue
        if len(states) > _MAX_STATES and total > to_end[0] + 1e-2:
            break
        states[number] = []
        # In order of word, as Kaldi has them, so that a tie between homophones goes the same way on both engines.
        for word, subset in sorted(_successors(raw, subsets[number], to_end, limit - so_far).items()):
            shared = _shared(subset)
            rests = {
                state: _Rest(rest.graph - shared.graph, rest.acoustic - shared.acoustic, rest.tids[len(shared.tids) :])
                for state, rest in sorted(subset.items())
            }
            target = END
            if word:
                key = tuple((s, round(r.graph, 2), round(r.acoustic, 2), r.tids) for s, r in rests.items())
                target = numbers.setdefault(key, len(subsets))
                if target == len(subsets):
                    subsets.append(rests)
                cost = so_far + shared.graph + shared.acoustic
                ahead = min(rest.graph + rest.acoustic + to_end[state] for state, rest in rests.items())
                heapq.heappush(queue, (cost + ahead, cost, target))
            states[number].append(Arc(target, word, shared.graph, shared.acoustic / acoustic_scale, shared.tids))
    return Lattice.sorted([states.get(number, []) for number in range(len(subsets))])


def _successors(
    raw: list[list[Arc]], subset: dict[int, _Rest], to_end: list[float], budget: float
) -> dict[int, dict[int, _Rest]]:
    """For each word that can come next, the raw states just after it. Word 0 stands for the end."""
    reached = dict(subset)
    pending = sorted(subset)
    after: dict[int, dict[int, _Rest]] = {}
    while pending:
        state = heapq.heappop(pending)  # in topological order, so a state's best path is known by now
        graph, acoustic, tids = reached[state]
        for target, word, arc_graph, arc_acoustic, arc_tids in raw[state]:
            cost = graph + arc_graph + acoustic + arc_acoustic
            if cost + to_end[target] > budget:
                continue
            group = after.setdefault(word, {}) if word or target == END else reached
            rival = group.get(target)
            if rival is None and group is reached:
                heapq.heappush(pending, target)
            if rival is None or cost < rival.graph + rival.acoustic:
                group[target] = _Rest(graph + arc_graph, acoustic + arc_acoustic, tids + arc_tids)
    return after


def _shared(subset: dict[int, _Rest]) -> _Rest:
    """The best costs in a subset, and the frames on which all its members agree."""
    best = min(subset.values(), key=lambda rest: rest.graph + rest.acoustic)
    first, last = min(rest.tids for rest in subset.values()), max(rest.tids for rest in subset.values())
    length = next((at for at, (a, b) in enumerate(zip(first, last, strict=False)) if a != b), len(first))
    return _Rest(best.graph, best.acoustic, first[:length])


def _read_chains(data: bytes) -> Lattice:
    """Parse a raw lattice, joining into one arc each run of frames that never branches."""
    reader = binary.Reader(data)
    header = fst.parse_header(reader)
    rows = []
    entries = [0] * (header.num_states + 1)
    for _ in range(header.num_states):
        graph, acoustic, count = reader.unpack("<ffq")
        end = reader.position + count * _RAW_ARC.size
        row = list(_RAW_ARC.iter_unpack(data[reader.position : end]))
        reader.position = end
        for arc in row:
            entries[arc[4]] += 1
        rows.append([*row, (0, 0, graph, acoustic, END)] if graph < math.inf else row)
    states: list[list[Arc]] = [[] for _ in rows]
    pending = [header.start] if rows else []
    seen = {header.start, END}
    while pending:
        state = pending.pop()
        for tid, word, graph, acoustic, target in rows[state]:
            tids = [tid]
            while not word and target != END and len(rows[target]) == 1 and entries[target] == 1:
                tid, word, more_graph, more_acoustic, target = rows[target][0]
                graph = graph + more_graph
                acoustic = acoustic + more_acoustic
                tids.append(tid)
            states[state].append(Arc(target, word, graph, acoustic, tuple(filter(None, tids))))
            if target not in seen:
                seen.add(target)
                pending.append(target)
    return Lattice.sorted(states, header.start)
