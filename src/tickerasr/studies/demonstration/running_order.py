"""A bulletin's running order: what is said, what the ticker shows, and where the two part."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tickerasr.settings import Settings, setting

_HEADLINES = 12  # in a ticker that loops


@dataclass(frozen=True)
class BulletinOptions(Settings):
    conf = "bulletin"
    crawl: str = setting("steady", choices=("steady", "waiting", "shuffled", "looping"))
    max_sentences: int = setting(3, 1)
    story_pause: float = 0.0
    music_snr: float = setting(15.0, None)
    unspoken: float = setting(0.15, 0, 1)
    unshown: float = setting(0.1, 0, 1)
    reworded: float = setting(0.15, 0, 1)
    changed_words: float = setting(0.2, 0, 1)
    frame_rate: float = setting(25.0, 5, 60)
    seed: int = 0


class Sentence(NamedTuple):
    text: str
    samples: np.ndarray


class Item(NamedTuple):
    """A story as it is said, and what the ticker has for it."""

    sentences: Sequence[Sentence]
    caption: str  # empty if it isn't shown
    shared: Sequence[str]  # of each sentence, the words that the caption has too


def running_order(
    stories: Sequence[Sequence[Sentence]], other_news: Iterator[str], options: BulletinOptions, rng: random.Random
) -> list[Item]:
    """Give each story a caption. `other_news` are sentences that this bulletin doesn't say."""
    fates = ["unspoken"] * round(options.unspoken * len(stories))
    fates += ["unshown"] * round(options.unshown * len(stories))
    fates += ["reworded"] * round(options.reworded * len(stories))
    fates = (fates + ["verbatim"] * len(stories))[: len(stories)]
    rng.shuffle(fates)
    if options.crawl == "looping":
        headlines = rng.sample(range(len(stories)), min(_HEADLINES, len(stories)))
        fates = [fate if at in headlines else "unshown" for at, fate in enumerate(fates)]
    return [_item(story, fate, other_news, options, rng) for story, fate in zip(stories, fates, strict=True)]


def _item(
    story: Sequence[Sentence], fate: str, other_news: Iterator[str], options: BulletinOptions, rng: random.Random
) -> Item:
    texts = [sentence.text for sentence in story]
    if fate == "verbatim":
        return Item(story, " ".join(texts), texts)
    if fate == "reworded":
        edited = [_reworded(text, other_news, options.changed_words, rng) for text in texts]
        return Item(story, " ".join(shown for shown, _ in edited), [shared for _, shared in edited])
    caption = " ".join(next(other_news) for _ in story) if fate == "unspoken" else ""
    return Item(story, caption, [""] * len(story))


def _reworded(text: str, other_news: Iterator[str], share: float, rng: random.Random) -> tuple[str, str]:
    """The text with a `share` of its words dropped or replaced, half each, and the words that are left as they were."""
    others = next(other_news).split()
    shown = []
    shared = []
    for word in text.split():
        draw = rng.random()
        if draw >= share:
            shown.append(word)
            shared.append(word)
        elif draw < share / 2:
            shown.append(rng.choice(others))
    return " ".join(shown), " ".join(shared)
