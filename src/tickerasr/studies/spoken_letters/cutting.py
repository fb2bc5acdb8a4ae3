"""Single letters, and the pauses around them, cut out of recordings."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.media.audio import RATE
from tickerasr.progress import say, warn_about
from tickerasr.speech.audio.features import sound_files, sounds
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.studies.spoken_letters.joining import PAUSE
from tickerasr.work.step import Step

_SILENCE = 0.1  # seconds kept of a pause beside a letter
_OVERLAP = 0.02  # seconds kept of a word beside it
Timed = list[tuple[float, float, str]]


def cut_letters(recordings: Path, ctm: Path | None, out: Path) -> None:
    """With a `ctm` they come out of connected speech. Otherwise each one-letter recording is trimmed."""
    data = DataDir.read(recordings, need=("text", "wav.scp"))
    step = Step(out, [*core_files(recordings), ctm, *sound_files(data)], method="cut_letters")
    if step.is_current():
        return
    words: dict[str, Timed] = defaultdict(list)
    if ctm:
        for name, _, start, duration, word, *_ in map(str.split, read_lines(ctm)):
            words[name].append((float(start), float(start) + float(duration), word))
    else:
        single = data.subset(u for u in data if len(u.words) == 1)
        for whole, samples in sounds(single, RATE):
            if span := detect_speech([samples]).letters():
                words[whole.recording] = [(span.start, span.end, whole.words[0])]
        warn_about(
            [data.recordings[u.recording] for u in single if u.recording not in words], "recordings hold no speech"
        )
    cuts = [cut for whole in data for cut in _cuts(whole, words[whole.recording])]
    count = sum(cut.text != PAUSE for cut in cuts)
    if not count:
        raise TickerAsrError(f"{recordings}: no single letter was found in it. Add recordings named as in b_1.wav.")
    with step.building() as draft:
        data.subset(cuts).write(draft)
    say(f"{out}: {count} letters")


def _cuts(whole: Utterance, words: Timed) -> Iterator[Utterance]:
    ends, starts = [0.0, *(word[1] for word in words)], [*(word[0] for word in words), whole.duration]
    spans = [
        (end + 0.03, start - 0.03, PAUSE)
        for end, start in zip(ends, starts, strict=True)
        if start - end > 0.1 and words
    ]
    for (start, end, word), before, after in zip(words, ends, starts[1:], strict=False):
        if len(word) == 1:
            first = max(start - _SILENCE, before - _OVERLAP, 0)
            spans.append((first, min(end + _SILENCE, after + _OVERLAP, whole.duration), word))
    for number, (start, end, text) in enumerate(sorted(spans)):
        yield Utterance(
            f"{whole.id}-{number:03d}", whole.speaker, whole.recording, round(start, 2), round(end, 2), text
        )
