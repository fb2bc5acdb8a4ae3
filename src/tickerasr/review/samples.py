"""The two random samples that a listener is given: of the harvest, and of all the speech."""

import hashlib
import itertools
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from tickerasr.audio.speech import Span, chunks, levels
from tickerasr.formats.datadir import DataDir, Utterance
from tickerasr.media.audio import RATE, read_audio
from tickerasr.review.answers import HARVEST, SPEECH, Answer, Clip

ROUND = {HARVEST: 50, SPEECH: 10}  # clips. A round takes about ten minutes
_LONGEST = 7.0  # seconds of a clip to type out
_SHORTEST = 1.0
_PAUSE = 0.6  # seconds
_TAKEN = 0.1  # seconds that a clip may share with one that has been answered


def next_round(work: Path, answers: Sequence[Answer]) -> list[Clip]:
    """What is left of the round that has been begun, or else a new one."""
    harvest = DataDir.read(work / "data" / "harvested", need=("text", "wav.scp"))
    done = {sample: sum(answer.clip.sample == sample for answer in answers) for sample in ROUND}
    pools = {HARVEST: _of_harvest(harvest), SPEECH: _of_speech(work, harvest)}
    fresh = {
        sample: list(itertools.islice(_unanswered(pool, answers), ROUND[sample])) for sample, pool in pools.items()
    }
    rounds = min((done[sample] // ROUND[sample] for sample in ROUND if fresh[sample]), default=0) + 1
    return [clip for sample in ROUND for clip in fresh[sample][: max(rounds * ROUND[sample] - done[sample], 0)]]


def _unanswered(clips: Iterable[Clip], answers: Sequence[Answer]) -> Iterator[Clip]:
    for clip in clips:
        own = (
            each.clip for each in answers if (each.clip.sample, each.clip.recording) == (clip.sample, clip.recording)
        )
        if all(clip.span.overlap(other.span) <= _TAKEN for other in own):
            yield clip


def _lot(utterance: Utterance) -> float:
    """A random number from 0 to 1 that is the same every time."""
    digest = hashlib.sha256(f"{utterance.recording} {utterance.start:.1f}".encode()).digest()
    return (int.from_bytes(digest[:6]) + 0.5) / 2**48


def _of_harvest(harvest: DataDir) -> Iterator[Clip]:
    for u in sorted(harvest, key=_lot):
        yield Clip(HARVEST, u.recording, u.start, u.start + u.duration, u.text or "")


def _of_speech(work: Path, harvest: DataDir) -> Iterator[Clip]:
    """Each second of the speech is as likely to be in it. The harvest's words there are a draft of the text."""
    folders = (work / "data" / name for name in ("loose", "no_text"))
    parts = [DataDir.read(folder) for folder in folders if (folder / "utt2spk").exists()]
    sounds = {name: Path(sound) for part in parts for name, sound in part.recordings.items()}
    harvested = harvest.by_recording()
    # Weighted sampling by Efraimidis and Spirakis (2006).
    for segment in sorted((u for part in parts for u in part), key=lambda u: -(_lot(u) ** (1 / u.duration))):
        samples = read_audio(sounds[segment.recording], RATE, segment.start, segment.start + segment.duration)
        spans = [each for each in chunks(levels([samples], RATE), _LONGEST, _PAUSE) if each.duration >= _SHORTEST]
        if spans:
            moment = _lot(segment) * 2**20 % 1 * segment.duration
            start, end = min(spans, key=lambda each: max(each.start - moment, moment - each.end))
            span = Span(round(segment.start + start, 2), round(segment.start + end, 2))
            yield _with_draft(segment.recording, span, harvested.get(segment.recording, []))


def _with_draft(recording: str, span: Span, harvested: Sequence[Utterance]) -> Clip:
    """The clip is widened to the utterances that are mostly in it, and narrowed to leave out the others."""
    start, end = span
    texts = []
    for u in sorted(harvested, key=lambda each: each.start):
        own = Span(u.start, u.start + u.duration)
        if span.overlap(own) > min(own.duration, span.duration) / 2:
            start, end = min(start, own.start), max(end, own.end)
            texts.append(u.text or "")
        elif span.overlap(own):
            start, end = (own.end, end) if own.start < span.start else (start, own.start)
    return Clip(SPEECH, recording, *(Span(start, end) if end - start >= _SHORTEST else span), " ".join(texts))
