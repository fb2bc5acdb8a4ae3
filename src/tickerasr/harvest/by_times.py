"""First pairs from the subtitles' own times, for speech that is too unlike a synthetic voice to be placed by sound."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from tickerasr.harvest.clips import first_pairs
from tickerasr.harvest.loose import Line, read_text, texts_by_recording
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.progress import say
from tickerasr.work.step import Step

_PLENTY = 2400.0  # seconds


def pair_by_times(loose: Path, out: Path) -> None:
    """Each segment gets the words that were shown during it. A wrong one at an edge does a first judge little harm."""
    text_files = [loose / name for name in ("texts", "times", "reco2texts")]
    step = Step(out, [*core_files(loose), *text_files], method="pair_by_times")
    if step.is_current():
        return
    segments = DataDir.read(loose, need=("wav.scp",))
    texts = texts_by_recording(loose)
    pairs = []
    for name, own in segments.by_recording().items():
        timed = sorted(_timed_words(read_text(loose, texts[name])))
        times = np.array([time for time, _ in timed])
        for segment in own:
            if text := " ".join(word for _, word in timed[slice(*times.searchsorted(segment.span))]):
                pairs.append(Utterance(segment.id, name, name, *segment.span, text))
    seed = DataDir(spread(first_pairs(pairs), _PLENTY), segments.recordings)
    with step.building() as draft:
        if len(seed):
            seed.write(draft)
    say(f"{out}: {seed.summary()}")


def _timed_words(lines: Sequence[Line]) -> Iterator[tuple[float, str]]:
    """With a guess at the middle of each. A crawl's times say too little."""
    for line in (line for line in lines if line.source):
        words = [word for word in line.sure_words if not is_noise(word)]
        lengths = np.array([len(word) + 1 for word in words])
        shares = (lengths.cumsum() - lengths / 2) / max(lengths.sum(), 1)
        for shown in line.showings:
            yield from zip((shown.start + shown.duration * shares).tolist(), words, strict=True)
