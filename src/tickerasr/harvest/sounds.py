"""What is known of a recording's sound before any text: where its speech is, and what of it was heard before."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from tickerasr.files import read_json, read_lines, write_json
from tickerasr.harvest.loose import Line, segments_outside
from tickerasr.harvest.videos import for_each_video
from tickerasr.kaldi.formats.datadir import Utterance
from tickerasr.media.audio import audio_blocks
from tickerasr.speech.audio.fingerprint import fingerprint
from tickerasr.speech.audio.repeats import Repeat
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.timed.spans import Span
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

REPEATS = "repeats"
SURVEYS = "all-surveys"  # it lies among the recordings' folders, whose ids have no hyphen
_LATEST_TEXT = 15.0  # seconds by which a line may be shown before or after it is said


def survey_sounds(sounds: Mapping[str, Path], out: Path, jobs: Jobs) -> dict[str, Path]:
    """Each sound's pauses and fingerprint, in a folder of its own under `out`."""
    work = {
        name: (Step(out / name, [sound], method="survey_sound"), sound.absolute()) for name, sound in sounds.items()
    }
    return for_each_video(_survey, work, sounds, "listening for repeats", jobs)


def _survey(draft: Path, sound: Path) -> list[str]:
    detected = detect_speech(audio_blocks(sound))
    write_json(draft / "speech.json", {"chunks": detected.chunks(), "speech": detected.spans()})
    fingerprint(audio_blocks(sound)).write(draft)
    return []


def speech_in(survey: Path, kind: str = "speech") -> list[Span]:
    return list(itertools.starmap(Span, read_json(survey / "speech.json")[kind]))


def segments_in(name: str, survey: Path, repeated: Sequence[Span]) -> list[Utterance]:
    return segments_outside(name, speech_in(survey, "chunks"), speech_in(survey), repeated)


def spans_by_recording(repeats: Iterable[Repeat]) -> dict[str, list[Span]]:
    spans: dict[str, list[Span]] = {}
    for repeat in repeats:
        spans.setdefault(repeat.recording, []).append(repeat.span)
    return spans


def unrepeated_lines(lines: Sequence[Line], repeated: Sequence[Span]) -> list[Line]:
    """Less those that were shown only in the midst of a repeat."""
    inner = [
        Span(start + _LATEST_TEXT, end - _LATEST_TEXT) for start, end in repeated if end - start > 2 * _LATEST_TEXT
    ]

    def is_repeated(shown: Span) -> bool:
        return any(span.start <= shown.start and shown.end <= span.end for span in inner)

    return [line for line in lines if not (line.showings and all(map(is_repeated, line.showings)))]


def read_repeats(folder: Path) -> list[Repeat]:
    return list(map(Repeat.parse, read_lines(folder / REPEATS))) if (folder / REPEATS).exists() else []
