"""The step that learns the voices of the speakers whom a run's annotation files name."""

from collections.abc import Iterator
from pathlib import Path

from tickerasr.harvest.annotated import annotation_of, annotations_in
from tickerasr.kaldi.formats.datadir import DataDir, Utterance, core_files
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.speech.voices.naming import VOICES, KnownVoices
from tickerasr.speech.voices.prints import Frames
from tickerasr.timed.annotations.transcription import is_a_name
from tickerasr.work.step import Step

_MOST_SECONDS = 120.0  # of one speaker in one recording


def learn_voices(data: Path, read: Path, out: Path) -> Path | None:
    """Of the speech in `data`. Returns their file, if any has a name."""
    annotations = annotations_in(read)
    if not annotations:
        return None
    step = Step(out, [*core_files(data), read / "stories.json"], method="learn_voices")
    if not step.is_current():
        speech = DataDir.read(data)
        sittings: dict[tuple[str, str], list[Utterance]] = {}
        for utterance in speech:
            story = annotation_of(utterance, annotations)
            if story and is_a_name(story.speaker):
                sittings.setdefault((story.speaker, utterance.recording), []).append(utterance)

        def heard() -> Iterator[tuple[str, list[Frames]]]:
            for (name, recording), own in sittings.items():
                yield name, [Frames.of(Path(speech.recordings[recording]), u.span) for u in spread(own, _MOST_SECONDS)]

        known = KnownVoices.learnt(heard())
        with step.building() as draft:
            if known.prints:
                known.write(draft)
    return out / VOICES if (out / VOICES).exists() else None
