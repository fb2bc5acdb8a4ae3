"""Loose speech from recordings whose text has no times: documents beside them, or a pool of documents for them all."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import reading_options
from tickerasr.harvest.loose import speech_segments, write_loose, write_sources
from tickerasr.harvest.sources import MACHINE_WRITTEN
from tickerasr.harvest.videos import extract_sounds
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.ids import file_ids, make_ids
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES, read_document
from tickerasr.languages.language import Language
from tickerasr.languages.lm.diacritics import Restorer, lacks_diacritics, read_training
from tickerasr.languages.normalise import normaliser
from tickerasr.languages.wordlists import packaged_frequencies
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.media.subtitles.sidecars import sidecars
from tickerasr.progress import say, warn
from tickerasr.timed.drafts import NOT_A_SOURCE, is_draft, is_plain_draft
from tickerasr.timed.kinds import is_named_as_timed_text
from tickerasr.timed.machine import sign_in_cues, sign_in_file
from tickerasr.timed.reader import read_timed
from tickerasr.timed.words import Cue
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step


def pair_with_documents(
    recordings: Path, more: Path | None, spelled: Sequence[Path], language: Language, audio: Path, out: Path, jobs: Jobs
) -> None:
    """`more` is a folder of documents for the pool. Lost diacritics are learnt from the properly `spelled` texts."""
    paths = file_ids(files_in(recordings, AUDIO_SUFFIXES | VIDEO_SUFFIXES), prefixes=True)
    if not paths:
        raise TickerAsrError(f"{recordings}: holds no recordings. It should have files such as .mp3, .wav or .mp4.")
    places = [recordings if recordings.is_dir() else recordings.parent, *filter(None, [more])]
    documents = file_ids(path for place in places for path in files_in(place, DOCUMENT_SUFFIXES))
    sounds = extract_sounds(paths, audio, language, jobs)
    inputs = [*sounds.values(), *documents.values(), *spelled, language.path]
    step = Step(out, inputs, [sounds, paths, documents, reading_options()], method="prepare_loose")
    if step.is_current():
        return

    texts = _spoken(_less_drafts(documents, paths.values()), spelled, language)
    own = {name: [key for key, text in documents.items() if _belongs(text, path)] for name, path in paths.items()}
    pool = sorted(texts.keys() - {key for keys in own.values() for key in keys})
    paired = {name: [key for key in own[name] if key in texts] or pool for name in sounds}
    with step.building() as draft:
        found = jobs.run(speech_segments, sounds.items(), draft / "log" / "segments")
        for name, segments in zip(sounds, found, strict=True):
            if not segments or not paired[name]:
                lack = "text, beside it or in a pool" if segments else "speech"
                warn(f"skipping {paths[name]}: it has no {lack}.")
        data = DataDir(
            [u for each in found for u in each if paired[u.recording]], {k: str(v) for k, v in sounds.items()}
        )
        if not len(data):
            raise TickerAsrError(f"{recordings}: no recording has both speech and text. The warnings above say why.")
        write_loose(data, texts, paired, draft)
        write_sources(paths, draft)
        signs = {name: _machine_sign([documents[key] for key in paired[name]], paths[name]) for name in paired}
        if any(signs.values()):
            write_table(draft / MACHINE_WRITTEN, {name: sign for name, sign in signs.items() if sign})
    minutes = data.duration / 60
    words = sum(len(s) for text in texts.values() for s in text)
    say(f"{out}: {minutes:.1f} minutes in {len(data.by_recording())} recordings, and {words} words of text")


def _less_drafts(documents: dict[str, Path], recordings: Iterable[Path]) -> dict[str, Path]:
    names = {make_ids([path.stem], prefixes=False)[0] for path in recordings}
    kept = {}
    for key, path in documents.items():
        if is_draft(path):
            warn(f"skipping {path}: {NOT_A_SOURCE}.")
        elif is_plain_draft(path, names):
            warn(
                f"skipping {path}: it is laid out as tickerasr's own transcripts are. "
                "Once a person has corrected it, delete the recording's name at its start."
            )
        else:
            kept[key] = path
    return kept


def _machine_sign(texts: Iterable[Path], recording: Path) -> str:
    """What shows that a recogniser wrote one of this recording's own texts, if anything does."""
    timed = (text for text in texts if _belongs(text, recording) and is_named_as_timed_text(text))
    return next(filter(None, (sign_in_file(text, recording) or sign_in_cues(_cues(text)) for text in timed)), "")


def _cues(path: Path) -> list[Cue]:
    return [cue for part in read_timed(path, "").parts for cue in part.cues]


def _belongs(text: Path, recording: Path) -> bool:
    names = (text.stem, text.stem.rpartition(".")[0])
    is_a_namesake = text.parent == recording.parent and (recording.stem in names or recording.name in names)
    return is_a_namesake or text.absolute() in _subtitles_of(recording)


@cache
def _subtitles_of(recording: Path) -> set[Path]:
    return {each.path for each in sidecars(recording)}


def _spoken(documents: dict[str, Path], spelled: Sequence[Path], language: Language) -> dict[str, list[list[str]]]:
    restorer = cache(lambda: Restorer(language, read_training(spelled, language), [packaged_frequencies(language)]))
    texts = {}
    normal = normaliser(language)
    for name, path in documents.items():
        try:
            lines = read_document(path, language)
            if lacks_diacritics(" ".join(lines), language):
                say(f"{path}: restoring its diacritics")
                lines = list(restorer()(lines))
        except TickerAsrError as error:
            warn(f"skipping {error}")
            continue
        sentences = list(normal.spoken(lines))
        if sentences:
            texts[name] = sentences
    return texts
