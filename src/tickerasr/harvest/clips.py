"""Folders of many short clips, each with its own text.

A clip of one sentence is too short for the usual evidence, which is that a passage fits one place far better than any
other, and that many words in a row are heard. The other clips give the evidence instead: their sentences are all in one
LM, so a clip in which just its own is heard has not matched by chance.
"""

import statistics
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from pathlib import Path

import numpy as np

from tickerasr.harvest.loose import read_text, texts_by_recording
from tickerasr.harvest.spotting import Island
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lexicon import is_noise

_LONGEST = 20.0  # seconds
_FEWEST = 30  # different texts, for one of them not to be heard by chance
_RATE_SPREAD = 1.5  # times the usual rate of speech, or that fraction of it
_HEARD_SHARE = 0.6  # of a clip's words


def clips_in(segments: DataDir, loose: Path) -> dict[str, Utterance]:
    """By recording, each with all of its text. Empty if the folder has only a few."""
    texts = texts_by_recording(loose)
    readers = Counter(texts.values())
    clips = {}
    for name, own in segments.by_recording().items():
        start = min(segment.start for segment in own)
        end = max(segment.span.end for segment in own)
        if end > _LONGEST or readers[texts[name]] > 1:
            continue
        lines = [line for line in read_text(loose, texts[name]) if not line.is_of_crawl]
        words = [word for line in lines for word in line.sure_words if not is_noise(word)]
        if words:
            clips[name] = Utterance(f"{name}-00001", name, name, start, end, " ".join(words))
    return clips if len({clip.text for clip in clips.values()}) >= _FEWEST else {}


def first_pairs(clips: Sequence[Utterance]) -> list[Utterance]:
    """Those whose text is as long as their speech. A wrong one does little harm: no judge hears what it learnt from."""
    rates = [sum(map(len, clip.words)) / clip.duration for clip in clips]
    usual = statistics.median(rates or [1.0])
    return [clip for clip, rate in zip(clips, rates, strict=True) if 1 / _RATE_SPREAD < rate / usual < _RATE_SPREAD]


def whole_islands(heard: Sequence[str], text: Sequence[str]) -> list[Island]:
    """One for all of a clip's text, if most of that was heard."""
    blocks = SequenceMatcher(None, heard, text, autojunk=False).get_matching_blocks()
    pairs = [(block.a + at, block.b + at) for block in blocks for at in range(block.size)]
    if not pairs or not is_mostly_heard(len(pairs), len(text)):
        return []
    return [Island(0, len(text), np.inf, np.array(pairs))]


def is_mostly_heard(heard_words: int, text_words: int) -> bool:
    return heard_words >= _HEARD_SHARE * text_words
