"""Which states letters share: the paper's three choices, and one found from the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from tickerasr.speech.spelling.letters import LetterModels, SpellingOptions, Token, Trainer

SYSTEMS = ("whole_letter", "shared_silence", "tied", "auto_tied")
_INNER_FOLDS = 3
_OWN_STATES = 2  # speech states that a letter keeps to itself


class Tie(NamedTuple):
    letters: tuple[str, ...]
    states: tuple[int, ...]


@dataclass(frozen=True)
class LetterSystem:
    """A first pass over all letters. Within the group of its choice, the `second` models together decide."""

    first: LetterModels
    second: tuple[LetterModels, ...] = ()
    groups: tuple[tuple[str, ...], ...] = ()
    ties: tuple[Tie, ...] = ()

    def classify(self, features: Sequence[np.ndarray], among: Sequence[str] | None = None) -> list[str]:
        """With `among`, the choice is known to lie in that set, and only the last pass is used."""
        letters = np.array(self.first.letters)
        if among is not None:
            scores = sum(models.log_likelihoods(features) for models in self.second or (self.first,))
            return list(letters[np.where(np.isin(letters, among), scores, -np.inf).argmax(axis=1)].tolist())
        chosen = letters[self.first.log_likelihoods(features).argmax(axis=1)]
        for group in self.groups:
            rows = np.flatnonzero(np.isin(chosen, group))
            chosen[rows] = self.classify([features[row] for row in rows.tolist()], group)
        return list(chosen.tolist())


def paper_ties(letters: Sequence[str], options: SpellingOptions) -> list[Tie]:
    first, last = options.silence_states, options.num_states - options.silence_states
    ends, starts = range(last - options.tied_end_states, last), range(first, first + options.tied_start_states)
    named = [(group, ends) for group in options.tied_ends] + [(group, starts) for group in options.tied_starts]
    ties = [Tie(tuple(letter for letter in group if letter in letters), tuple(states)) for group, states in named]
    return [tie for tie in ties if len(tie.letters) > 1]


def train_systems(tokens: Sequence[Token], options: SpellingOptions) -> dict[str, LetterSystem]:
    trainer = Trainer(tokens, options)
    whole = trainer.train(_owners(trainer, ()))
    shared = trainer.train(_owners(trainer, (), options.silence_states), whole)
    given = tuple(paper_ties(trainer.letters, options))
    tied = trainer.train(_owners(trainer, given, options.silence_states), shared, shared)
    found = tuple(find_ties(*held_out_evidence(tokens, shared, options), trainer.letters, options))
    # A letter's outer states hold its onset and release as much as silence. So the ties are trained twice: with
    # those states shared by all letters, and by the group alone. The two err differently, and so both vote.
    by_all = trainer.train(_owners(trainer, found, options.silence_states), shared, shared)
    by_group = trainer.train(_owners(trainer, found), whole)
    systems = (
        LetterSystem(whole),
        LetterSystem(shared),
        LetterSystem(shared, (tied,), tuple(tie.letters for tie in given), given),
        LetterSystem(by_group, (by_all, by_group), (tuple(trainer.letters),), found),
    )
    return dict(zip(SYSTEMS, systems, strict=True))


def untied_system(tokens: Sequence[Token], options: SpellingOptions) -> LetterSystem:
    trainer = Trainer(tokens, options)
    return LetterSystem(trainer.train(_owners(trainer, ())))


def _owners(trainer: Trainer, ties: Sequence[Tie], edge: int = 0) -> list[list[object]]:
    """All letters share `edge` states at either end."""
    count = trainer.options.num_states
    tied = {(letter, state): tie.letters for tie in ties for letter in tie.letters for state in tie.states}
    return [
        [
            (tied.get((letter, state), letter), state) if edge <= state < count - edge else state
            for state in range(count)
        ]
        for letter in trainer.letters
    ]


def held_out_evidence(
    tokens: Sequence[Token], models: LetterModels, options: SpellingOptions
) -> tuple[np.ndarray, np.ndarray]:
    """How often each letter is taken for each other on unheard speakers, and how far apart their speech states are.

    A runner-up counts by its posterior at a softened scale, as outright errors are too few to go by. The distances
    are averaged over `models` and those trained here, since one training's state boundaries are partly chance.
    """
    letters = models.letters
    speakers = sorted({token.speaker for token in tokens})
    many = len(speakers) >= _INNER_FOLDS
    folds = [(speakers.index(token.speaker) if many else at) % _INNER_FOLDS for at, token in enumerate(tokens)]
    counts = np.zeros((len(letters), len(letters)))
    complete = [models]
    for fold in range(_INNER_FOLDS):
        held = [token for token, own in zip(tokens, folds, strict=True) if own == fold]
        rest = [token for token, own in zip(tokens, folds, strict=True) if own != fold]
        if held and rest:
            trainer = Trainer(rest, options)
            inner = trainer.train(_owners(trainer, (), options.silence_states))
            scores = 0.05 * inner.log_likelihoods([token.features for token in held])
            shares = np.exp(scores - scores.max(axis=1, keepdims=True))
            rows = [letters.index(token.letter) for token in held]
            columns = [letters.index(name) for name in inner.letters]
            np.add.at(counts, np.ix_(rows, columns), shares / shares.sum(axis=1, keepdims=True))
            complete += [inner] if inner.letters == letters else []
    states = range(options.silence_states, options.num_states - options.silence_states)
    return counts, np.mean([[_divergences(each, each.pdfs[:, state]) for state in states] for each in complete], axis=0)


def find_ties(
    confusions: np.ndarray, distances: np.ndarray, letters: Sequence[str], options: SpellingOptions
) -> list[Tie]:
    """Group the letters that end alike, then those of the rest that begin alike, wherever they are also confused.

    A group shares its states from that end inwards, for as long as it is clearly closer than where it differs most.
    """
    distances = distances / np.maximum(np.median(distances, axis=(1, 2), keepdims=True), 1e-9)
    totals = confusions.sum(axis=1)
    rates = (confusions + confusions.T) / (totals[:, None] + totals + 10) * (1 - np.eye(len(totals)))
    free = np.arange(len(totals))
    ties = []
    for inward in (slice(None, None, -1), slice(None)):
        if len(free) < 2:
            break
        apart = distances[inward][:2].mean(axis=0)[np.ix_(free, free)]
        tree = scipy.cluster.hierarchy.linkage(apart[np.triu_indices(len(free), 1)], "average")
        labels = scipy.cluster.hierarchy.fcluster(tree, options.max_group_distance, "distance")
        alone = free[np.bincount(labels)[labels] == 1]
        for group in [free[labels == label] for label in np.flatnonzero(np.bincount(labels) > 1)]:
            # A letter just too far off to be clustered joins the group that takes most of its confusions.
            # One close state is enough, since a long onset shifts the others.
            nearest = distances[inward][:2].min(axis=0)[np.ix_(alone, group)]
            near = nearest.mean(axis=1) < 1.25 * options.max_group_distance
            drawn = rates[np.ix_(alone, group)].sum(axis=1) > 0.5 * rates[alone].sum(axis=1)
            group = np.union1d(group, np.intersect1d(alone[near & drawn], free))
            group = group[rates[np.ix_(group, group)].max(axis=1) >= options.min_confusion]
            profile = distances[inward][:, group][:, :, group].sum(axis=(1, 2))
            alike = int(np.argmax(profile >= options.max_state_distance * profile.max()))
            count = min(alike, max(len(profile) - _OWN_STATES, 1))
            if count:
                states = range(options.num_states)[inward][: options.silence_states + count]
                ties.append(Tie(tuple(letters[at] for at in group), tuple(sorted(states))))
                free = np.setdiff1d(free, group)
    return ties


def _divergences(models: LetterModels, pdfs: np.ndarray) -> np.ndarray:
    """The symmetric Kullback-Leibler divergence between each two mixtures, each taken as one Gaussian."""
    gmms = models.gmms
    means = np.array([gmms.weights[rows] @ gmms.means[rows] for rows in map(gmms.rows, pdfs)])
    squares = np.array([gmms.weights[rows] @ (gmms.variances + gmms.means**2)[rows] for rows in map(gmms.rows, pdfs)])
    variances = squares - means**2
    one_way = ((variances[:, None] + (means[:, None] - means) ** 2) / variances - 1).sum(axis=2) / 2
    return np.asarray(one_way + one_way.T)
