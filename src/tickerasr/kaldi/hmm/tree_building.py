"""Growing a phonetic decision tree by likelihood (Young, Odell and Woodland 1994), as Kaldi's build-tree does.

An event is a window of phones and an HMM state. Each root starts as one leaf with all the events of its phones, under
one Gaussian. A question asks whether one place of the window holds a phone of some set, or whether the state is an
early one. The leaf whose best question gains the most likelihood is split by it, again and again. Then leaves of one
root that sound alike are merged, and each that remains is a pdf.
"""

import heapq
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
import scipy

from tickerasr.kaldi.formats.tree import PDF_CLASS, Node, Split, Tree

VARIANCE_FLOOR = 0.01
Question = frozenset[int]


def summed(labels: np.ndarray, values: np.ndarray, size: int, weights: np.ndarray | None = None) -> np.ndarray:
    """The sum of the rows of `values` that have each label."""
    ones = np.ones(len(labels)) if weights is None else weights
    return np.asarray(scipy.sparse.csc_array((ones, labels, np.arange(len(labels) + 1)), (size, len(labels))) @ values)


class TreeStats(NamedTuple):
    events: np.ndarray  # distinct rows of phone window and pdf class
    moments: np.ndarray  # for each: count, sums, sums of squares

    @classmethod
    def of(cls, events: np.ndarray, moments: np.ndarray, weights: np.ndarray | None = None) -> Self:
        """Pool the rows that have the same event."""
        order = np.lexsort(events.T)
        first = np.diff(events[order], axis=0, prepend=-1).any(axis=1)
        labels = np.empty(len(events), int)
        labels[order] = np.cumsum(first) - 1
        return cls(events[order[first]], summed(labels, moments, int(first.sum()), weights))

    def merged(self, other: "TreeStats") -> "TreeStats":
        return TreeStats.of(np.vstack([self.events, other.events]), np.vstack([self.moments, other.moments]))


def objective(moments: np.ndarray) -> np.ndarray:
    """The log likelihood of each row's frames under their own diagonal Gaussian."""
    counts = moments[..., 0]
    dim = moments.shape[-1] // 2
    averages = moments[..., 1:] / np.maximum(counts, 1e-10)[..., None]
    variances = averages[..., dim:] - averages[..., :dim] ** 2
    floored = np.maximum(variances, VARIANCE_FLOOR)
    return np.asarray(-0.5 * counts * (np.log(2 * np.pi * floored) + variances / floored).sum(axis=-1))


def merges(moments: np.ndarray) -> Iterable[tuple[float, int, int]]:
    """Cluster rows bottom-up. Each step is (loss of likelihood, the cluster that remains, the one it absorbs)."""
    moments, alive = moments.copy(), np.ones(len(moments), bool)
    own = objective(moments)
    losses = np.array([own + own[at] - objective(moments + row) for at, row in enumerate(moments)])
    np.fill_diagonal(losses, np.inf)
    for _ in range(len(moments) - 1):
        keep, drop = sorted(divmod(int(losses.argmin()), len(moments)))
        yield float(losses[keep, drop]), keep, drop
        moments[keep] += moments[drop]
        alive[drop] = False
        own[keep] = objective(moments[keep])
        losses[keep] = losses[:, keep] = np.where(alive, own + own[keep] - objective(moments + moments[keep]), np.inf)
        losses[drop] = losses[:, drop] = losses[keep, keep] = np.inf


def automatic_questions(stats: TreeStats, centre: int, sets: Sequence[Sequence[int]]) -> list[Question]:
    """Every cluster met in merging the phone sets by how their middle states sound."""
    middle = stats.events[:, -1] == min(1, stats.events[:, -1].max())
    moments = [stats.moments[middle & np.isin(stats.events[:, centre], phones)].sum(axis=0) for phones in sets]
    clusters = [frozenset(phones) for phones in sets]
    questions = list(clusters)
    for _, keep, drop in merges(np.array(moments)):
        clusters[keep] |= clusters[drop]
        questions.append(clusters[keep])
    return questions[:-1]


@dataclass
class _Growing:
    rows: np.ndarray
    key: int = 0
    question: Question = frozenset()
    children: list["_Growing"] = field(default_factory=list)
    pdf: int = -1

    def leaves(self) -> list["_Growing"]:
        return [leaf for child in self.children for leaf in child.leaves()] if self.children else [self]

    def finished(self) -> Node:
        return Split(self.key, self.question, *(c.finished() for c in self.children)) if self.children else self.pdf


def build_tree(
    stats: TreeStats,
    roots: Sequence[Sequence[int]],
    questions: Sequence[Question],
    max_leaves: int,
    min_gain: float = 300.0,
    max_merge_loss: float | None = None,
) -> Tree:
    """Split the best leaf until `max_leaves`, then merge like leaves: by default, if closer than the weakest split."""
    width = stats.events.shape[1] - 1
    centre = width // 2
    size = max(max(map(max, roots)), int(stats.events.max())) + 1
    asked = {key: list(questions) for key in range(width)}
    asked[PDF_CLASS] = [frozenset(range(count)) for count in range(1, max(stats.events[:, -1].max(), 1) + 1)]
    answers = {key: np.array([[v in q for v in range(size)] for q in each], float) for key, each in asked.items()}
    queue: list[tuple[float, int, _Growing]] = []
    ticket = itertools.count()

    def consider(leaf: _Growing) -> None:
        moments = stats.moments[leaf.rows]
        best = min_gain
        total = moments.sum(axis=0)
        for key, table in answers.items():
            values, labels = np.unique(stats.events[leaf.rows, key], return_inverse=True)
            if len(values) > 1:
                yes = table[:, values] @ summed(labels, moments, len(values))
                gains = objective(yes) + objective(total - yes) - objective(total)
                if gains.max() > best:
                    best = gains.max()
                    leaf.key = key
                    leaf.question = asked[key][int(gains.argmax())]
        if leaf.question:
            heapq.heappush(queue, (-best, next(ticket), leaf))

    tops = [_Growing(np.flatnonzero(np.isin(stats.events[:, centre], phones))) for phones in roots]
    for top in tops:
        consider(top)
    weakest = np.inf
    for _ in range(max_leaves - len(tops)):
        if not queue:
            break
        loss, _, leaf = heapq.heappop(queue)
        weakest = min(weakest, -loss)
        yes = np.isin(stats.events[leaf.rows, leaf.key], list(leaf.question))
        leaf.children = [_Growing(leaf.rows[yes]), _Growing(leaf.rows[~yes])]
        for child in leaf.children:
            consider(child)
    num_pdfs = 0
    for top in tops:
        num_pdfs = _number(
            top.leaves(), stats, weakest * (1 - 1e-6) if max_merge_loss is None else max_merge_loss, num_pdfs
        )
    return Tree(width, centre, _choose_root(list(zip(roots, tops, strict=True)), centre))


def _choose_root(roots: list[tuple[Sequence[int], _Growing]], centre: int) -> Node:
    """Questions that halve the list of roots. A table would store a root once for each of its phones."""
    if len(roots) == 1:
        return roots[0][1].finished()
    half = len(roots) // 2
    first = frozenset(phone for phones, _ in roots[:half] for phone in phones)
    return Split(centre, first, _choose_root(roots[:half], centre), _choose_root(roots[half:], centre))


def _number(leaves: list[_Growing], stats: TreeStats, threshold: float, first: int) -> int:
    """Give one root's leaves their pdfs from `first`, and return the next free pdf."""
    owners = np.arange(len(leaves))
    for loss, keep, drop in merges(np.array([stats.moments[leaf.rows].sum(axis=0) for leaf in leaves])):
        if loss >= threshold:
            break
        owners[owners == drop] = keep
    distinct, numbers = np.unique(owners, return_inverse=True)
    for leaf, number in zip(leaves, numbers.tolist(), strict=True):
        leaf.pdf = first + number
    return first + len(distinct)
