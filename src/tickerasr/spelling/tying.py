"""Which states letters share: the paper's three choices, and one found from the data."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from tickerasr.spelling.letters import LetterModels, SpellingOptions, Token, Trainer

SYSTEMS = ("whole_letter", "shared_silence", "tied", "auto_tied")
_INNER_FOLDS = 3


class Tie(NamedTuple):
    letters: tuple[str, ...]
    states: tuple[int, ...]


@dataclass(frozen=True)
class LetterSystem:
    """A first pass over all letters, and a second that decides within the group of the first one's choice."""

    first: LetterModels
    second: LetterModels | None = None
    groups: tuple[tuple[str, ...], ...] = ()
    ties: tuple[Tie, ...] = ()

    def classify(self, features: Sequence[np.ndarray], among: Sequence[str] | None = None) -> list[str]:
        """With `among`, the choice is known to lie in that set, and only the last pass is used."""
        letters = np.array(self.first.letters)
        if among is not None:
            scores = (self.second or self.first).log_likelihoods(features)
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
    whole, shared = _untied(trainer)

    def tied(ties: Sequence[Tie], groups: Sequence[tuple[str, ...]]) -> LetterSystem:
        second = trainer.train(_owners(trainer, ties), shared, shared) if ties else None
        return LetterSystem(shared, second, tuple(groups) if ties else (), tuple(ties))

    given = paper_ties(trainer.letters, options)
    groups = confusable_groups(held_out_confusions(tokens, trainer.letters, options), trainer.letters, options)
    found = [tie for group in groups for tie in shared_states(shared, group, options)]
    systems = (
        LetterSystem(whole),
        LetterSystem(shared),
        tied(given, [tie.letters for tie in given]),
        tied(found, groups),
    )
    return dict(zip(SYSTEMS, systems, strict=True))


def _untied(trainer: Trainer) -> tuple[LetterModels, LetterModels]:
    whole = trainer.train(
        [[(letter, state) for state in range(trainer.options.num_states)] for letter in trainer.letters]
    )
    return whole, trainer.train(_owners(trainer, ()), whole)


def _owners(trainer: Trainer, ties: Sequence[Tie]) -> list[list[object]]:
    edge, count = trainer.options.silence_states, trainer.options.num_states
    tied = {(letter, state): tie.letters for tie in ties for letter in tie.letters for state in tie.states}
    return [
        [
            (tied.get((letter, state), letter), state) if edge <= state < count - edge else state
            for state in range(count)
        ]
        for letter in trainer.letters
    ]


def held_out_confusions(tokens: Sequence[Token], letters: Sequence[str], options: SpellingOptions) -> np.ndarray:
    """How often each letter is taken for each other, by models that haven't heard its speaker.

    A runner-up counts too, by its posterior at a softened scale: outright errors are too few to go by.
    """
    speakers = sorted({token.speaker for token in tokens})
    many = len(speakers) >= _INNER_FOLDS
    folds = [(speakers.index(token.speaker) if many else at) % _INNER_FOLDS for at, token in enumerate(tokens)]
    counts = np.zeros((len(letters), len(letters)))
    for fold in range(_INNER_FOLDS):
        held, rest = (
            [token for token, own in zip(tokens, folds, strict=True) if (own == fold) == wanted]
            for wanted in (True, False)
        )
        if held and rest:
            trainer = Trainer(rest, options)
            scores = 0.05 * trainer.train(_owners(trainer, ())).log_likelihoods([token.features for token in held])
            shares = np.exp(scores - scores.max(axis=1, keepdims=True))
            rows, columns = (
                [letters.index(token.letter) for token in held],
                [letters.index(name) for name in trainer.letters],
            )
            np.add.at(counts, np.ix_(rows, columns), shares / shares.sum(axis=1, keepdims=True))
    return counts


def confusable_groups(
    confusions: np.ndarray, letters: Sequence[str], options: SpellingOptions
) -> list[tuple[str, ...]]:
    """Letters linked by a chain of frequent confusions."""
    totals = confusions.sum(axis=1)
    rates = (confusions + confusions.T) / (totals[:, None] + totals + 10)
    labels = csgraph.connected_components(rates > options.min_confusion)[1]
    groups = [
        tuple(letter for letter, own in zip(letters, labels, strict=True) if own == label)
        for label in np.unique(labels)
    ]
    return [group for group in groups if len(group) > 1]


def shared_states(models: LetterModels, group: Sequence[str], options: SpellingOptions) -> list[Tie]:
    """At each state, tie the letters that are much closer there than where they differ most."""
    states = range(options.silence_states, options.num_states - options.silence_states)
    rows = [models.letters.index(letter) for letter in group]
    distances = np.array([_divergences(models, models.pdfs[rows, state]) for state in states])
    relative = distances / np.maximum(distances.max(axis=0), 1e-9)
    ties = []
    for state, apart in zip(states, relative, strict=True):
        clusters = [[at] for at in range(len(group))]
        while len(clusters) > 1:
            # A pair's most telling state is never tied, so no two letters become the same.
            pairs = [(a, b) for a, b in itertools.combinations(clusters, 2) if apart[np.ix_(a, b)].max() < 1]
            distance, a, b = min(((apart[np.ix_(a, b)].mean(), a, b) for a, b in pairs), default=(np.inf, [], []))
            if distance > options.max_state_distance:
                break
            clusters = [each for each in clusters if each not in (a, b)] + [sorted(a + b)]
        ties += [Tie(tuple(group[at] for at in each), (state,)) for each in clusters if len(each) > 1]
    return ties


def _divergences(models: LetterModels, pdfs: np.ndarray) -> np.ndarray:
    """The symmetric Kullback-Leibler divergence between each two mixtures, each taken as one Gaussian."""
    gmms = models.gmms
    means = np.array([gmms.weights[rows] @ gmms.means[rows] for rows in map(gmms.rows, pdfs)])
    variances = (
        np.array([gmms.weights[rows] @ (gmms.variances + gmms.means**2)[rows] for rows in map(gmms.rows, pdfs)])
        - means**2
    )
    one_way = ((variances[:, None] + (means[:, None] - means) ** 2) / variances - 1).sum(axis=2) / 2
    return np.asarray(one_way + one_way.T)
