"""From recordings and their stories to loose speech: segments that are cut at pauses, and each source's text."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_lines
from tickerasr.harvest.annotated import TEST_MARK, annotated_recordings, as_utterances
from tickerasr.harvest.loose import Line, document_name, write_loose, write_showings, write_sources
from tickerasr.harvest.optional_words import read_optional
from tickerasr.harvest.sounds import REPEATS, SURVEYS, segments_in, spans_by_recording, survey_sounds, unrepeated_lines
from tickerasr.harvest.sources import SPEAKERS, machine_written, other_stories
from tickerasr.harvest.stories import ticker_lines
from tickerasr.harvest.videos import NoUsableFileError, extract_sounds, read_sources_of
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.languages.language import Language
from tickerasr.media.folders import original
from tickerasr.progress import Remark, say, tell_by_kind, tell_once
from tickerasr.speech.audio.fingerprint import Fingerprint
from tickerasr.speech.audio.repeats import Repeat, find_repeats
from tickerasr.timed.stories import ANNOTATIONS, IN_DOUBT, SOURCES
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

_TEST_SURVEYS = "test-surveys"
_MERITS = {ANNOTATIONS: 5, "subtitles": 4, "captions": 3, "machine": 2, "crawl": 1, IN_DOUBT: 0}


class Textless(NamedTuple):
    """Of the recordings that were read, those that have no story are untranscribed speech."""

    text: Path  # where stage 2 has listed them all
    out: Path  # a data directory with no text, and with no utt2spk if there are none


def segment_speech(
    data: Path,
    audio: Path,
    language: Language,
    out: Path,
    jobs: Jobs,
    without_text: Textless | None,
    test: Path | None,
    annotated: Path | None = None,
) -> None:
    """Sound that is repeated is taken once, and that of the `test` set is left out wherever it recurs.

    Annotations go to `annotated`. Without that, they are loose text as subtitles are.
    """
    stories = DataDir.read(data, need=("text", "wav.scp"))
    paths = {name: original(video) for name, video in stories.recordings.items()}
    sounds = extract_sounds(paths, audio, language, jobs)
    textless = {}
    if without_text:
        others = {
            name: original(path) for name, path in other_stories(without_text.text)[0].items() if name not in paths
        }
        with contextlib.suppress(NoUsableFileError):  # each has been named, and the harvest needs none of them
            textless = extract_sounds(others, audio, language, jobs)
        paths |= others
    surveys = survey_sounds(sounds | textless, audio / SURVEYS, jobs)
    tests = tested_sounds(test, audio, jobs) if test else {}
    ranked = tests | {name: surveys[name] for name in by_merit(surveys, stories, data)}
    prints = {name: Fingerprint.read(folder) for name, folder in ranked.items()}
    repeats = [repeat for repeat in find_repeats(prints) if repeat.recording in surveys]
    found = Found(paths, surveys, repeats)
    names = annotated_recordings(stories, data) if annotated else set()
    loose = {name: sound for name, sound in sounds.items() if name not in names}
    prepare_loose(stories.subset(u for u in stories if u.recording not in names), data, loose, found, out, not names)
    if annotated:
        prepare_annotated(
            stories, data, {name: sounds[name] for name in sorted(names) if name in sounds}, found, annotated
        )
    if without_text:
        prepare_untranscribed(textless, found, without_text.out)


class Found(NamedTuple):
    paths: Mapping[str, Path]  # the user's files
    surveys: Mapping[str, Path]
    repeats: Sequence[Repeat]

    def segments(self, sounds: Mapping[str, Path]) -> DataDir:
        repeated = spans_by_recording(self.repeats)
        segments = {name: segments_in(name, self.surveys[name], repeated.get(name, ())) for name in sounds}
        silent = [str(self.paths[name]) for name, each in segments.items() if not each and name not in repeated]
        tell_by_kind([Remark(path, f"warning: skipping {path}: it has no speech.") for path in silent])
        recordings = {name: str(sound) for name, sound in sounds.items()}
        return DataDir([segment for each in segments.values() for segment in each], recordings)

    def step(self, out: Path, inputs: list[Path], sounds: Mapping[str, Path]) -> Step:
        paths = {name: self.paths[name] for name in sounds}
        return Step(
            out, [*inputs, *sounds.values()], [sounds, paths, *map(Repeat.line, self.repeats)], method="prepare_tickers"
        )


def tested_sounds(test: Path, audio: Path, jobs: Jobs) -> dict[str, Path]:
    """The surveys of a test set's recordings, under names that no other recording has."""
    sounds = {name: Path(sound) for name, sound in DataDir.read(test, need=("wav.scp",)).recordings.items()}
    surveys = survey_sounds(
        dict(zip(make_ids(list(sounds)), sounds.values(), strict=True)), audio / _TEST_SURVEYS, jobs
    )
    return {TEST_MARK + name: folder for name, folder in surveys.items()}


def by_merit(names: Iterable[str], stories: DataDir, data: Path) -> list[str]:
    """Of two copies, the one with the better kind of text is kept."""
    sources = read_sources_of(data)
    machines = machine_written(data)
    merits: dict[str, int] = {}
    for story in stories:
        is_machines = sources[story.id] == "subtitles" and story.recording in machines
        merit = _MERITS["machine" if is_machines else sources[story.id]]
        merits[story.recording] = max(merit, merits.get(story.recording, 0))
    return sorted(names, key=lambda name: (-merits.get(name, 0), name))


def prepare_loose(
    stories: DataDir, data: Path, sounds: Mapping[str, Path], found: Found, out: Path, is_needed: bool = True
) -> None:
    """It has no utt2spk if there is no such speech, and none `is_needed`."""
    step = found.step(out, [data], sounds)
    if step.is_current(quietly=not sounds):
        return

    repeated = spans_by_recording(found.repeats)
    bands = read_table(data / "utt2band")
    sources = {key: "subtitles" if each == ANNOTATIONS else each for key, each in read_sources_of(data).items()}
    optional = read_optional(data)
    with step.building() as draft:
        segments = found.segments(sounds)
        with_speech = segments.by_recording()
        if not with_speech and not is_needed:
            return
        if not with_speech:
            raise TickerAsrError("No recording with text has any speech. Check that their sound plays.")
        lines: dict[str, list[Line]] = {}
        paired: dict[str, list[str]] = {name: [] for name in with_speech}
        for name, own in ((name, own) for name, own in stories.by_recording().items() if name in with_speech):
            for source in (*SOURCES, IN_DOUBT):
                shown = ticker_lines([story for story in own if sources[story.id] == source], bands, source, optional)
                found_lines = unrepeated_lines(shown, repeated.get(name, ())) or shown
                if found_lines:
                    paired[name].append(document_name(name, source))
                    lines[paired[name][-1]] = found_lines
        write_loose(segments, {name: [line.words for line in each] for name, each in lines.items()}, paired, draft)
        write_sources({name: found.paths[name] for name in stories.recordings}, draft)
        if found.repeats:
            write_lines(draft / REPEATS, map(Repeat.line, sorted(found.repeats)))
        for name, each in lines.items():
            write_showings(name, each, draft)
    minutes = segments.duration / 60
    say(f"{out}: {minutes:.1f} minutes of sound, and {sum(map(len, lines.values()))} different stories")
    if found.repeats:
        minutes = sum(repeat.span.duration for repeat in found.repeats) / 60
        tell_once(f"{minutes:.1f} minutes are repeats, and are left out.")


def prepare_annotated(stories: DataDir, data: Path, sounds: Mapping[str, Path], found: Found, out: Path) -> None:
    """It has no utt2spk if there are no annotations."""
    step = found.step(out, [data], sounds)
    if step.is_current(quietly=not sounds):
        return
    sources = read_sources_of(data)
    speakers = read_table(data / SPEAKERS) if (data / SPEAKERS).exists() else {}
    every = DataDir([story for story in stories if sources[story.id] == ANNOTATIONS and story.recording in sounds])
    utterances = []
    dropped: dict[str, str] = {}
    for name, own in every.by_recording().items():
        repeats = [repeat for repeat in found.repeats if repeat.recording == name]
        kept, left_out = as_utterances(own, speakers, sounds[name], repeats, every)
        utterances += kept
        dropped |= left_out
    annotated = DataDir(sorted(utterances, key=lambda u: u.id), {name: str(sound) for name, sound in sounds.items()})
    with step.building() as draft:
        if utterances:
            annotated.write(draft)
            write_sources({name: found.paths[name] for name in sounds}, draft)
        if dropped:
            write_table(draft / "left_out", dropped)
    if utterances:
        say(f"{out}: {annotated.summary()}")


def prepare_untranscribed(sounds: Mapping[str, Path], found: Found, out: Path) -> None:
    step = found.step(out, [], sounds)
    if step.is_current(quietly=not sounds):
        return
    with step.building() as draft:
        segments = found.segments(sounds)
        with_speech = {name: found.paths[name] for name in segments.by_recording()}
        if with_speech:
            segments.write(draft)
            write_sources(with_speech, draft)
    if with_speech:
        say(f"{out}: {segments.duration / 60:.1f} minutes of sound from {len(with_speech)} recordings")
