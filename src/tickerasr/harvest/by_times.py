"""First pairs from the text's own times, for speech that is too unlike a synthetic voice to be placed by sound."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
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
_RUN = 3  # words, by which a pair is found in the crawl
_IN_STEP = 2.0  # seconds
_FEWEST_IN_STEP = 6  # pairs
_LEAST_SHARE = 0.25  # of the pairs


def pair_by_times(loose: Path, out: Path, placed: Path | None = None) -> None:
    """Each segment gets the words that were shown during it. A wrong one at an edge does a first judge little harm.

    A crawl counts only if the few pairs that were `placed` by sound show that it keeps in step with the speech.
    """
    text_files = [loose / name for name in ("texts", "times", "reco2texts")]
    step = Step(out, [*core_files(loose), *text_files, *(core_files(placed) if placed else ())], method="pair_by_times")
    if step.is_current():
        return
    segments = DataDir.read(loose, need=("wav.scp",))
    texts = texts_by_recording(loose)
    lines = {name: read_text(loose, texts[name]) for name in segments.by_recording()}
    lag = _crawls_lag(lines, DataDir.read_if_any(placed)) if placed else None
    pairs = []
    for name, own in segments.by_recording().items():
        timed = sorted(_timed_words(line for line in lines[name] if line.source))
        if not timed and lag is not None:
            timed = sorted((time - lag, word) for time, word in _timed_words(lines[name]))
        times = np.array([time for time, _ in timed])
        for segment in own:
            if text := " ".join(word for _, word in timed[slice(*times.searchsorted(segment.span))]):
                pairs.append(Utterance(segment.id, name, name, *segment.span, text))
    seed = DataDir(spread(first_pairs(pairs), _PLENTY), segments.recordings)
    with step.building() as draft:
        if len(seed):
            seed.write(draft)
    say(f"{out}: {seed.summary()}")


def _crawls_lag(lines: Mapping[str, Sequence[Line]], placed: DataDir) -> float | None:
    """In seconds, if many of the pairs agree on it. Half of them may be wrong."""
    lags = []
    for name, own in placed.by_recording().items():
        shown = sorted(_timed_words(line for line in lines.get(name, ()) if line.is_of_crawl))
        times = {tuple(word for _, word in shown[at : at + _RUN]): time for at, (time, _) in enumerate(shown)}
        lags += [times[run] - u.start for u in own if (run := tuple(u.words[:_RUN])) in times]
    agreeing = max(([other for other in lags if abs(other - each) < _IN_STEP] for each in lags), key=len, default=[])
    return float(np.median(agreeing)) if len(agreeing) >= max(_FEWEST_IN_STEP, _LEAST_SHARE * len(lags)) else None


def _timed_words(lines: Iterable[Line]) -> Iterator[tuple[float, str]]:
    """With a guess at the middle of each."""
    for line in lines:
        words = [word for word in line.sure_words if not is_noise(word)]
        lengths = np.array([len(word) + 1 for word in words])
        shares = (lengths.cumsum() - lengths / 2) / max(lengths.sum(), 1)
        for shown in line.showings:
            yield from zip((shown.start + shown.duration * shares).tolist(), words, strict=True)
