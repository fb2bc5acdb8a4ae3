"""The slides, documents and transcripts of recorded lectures. The transcripts are kept out of the documents."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, reading_options, write_json
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.lattice.wer import Transcripts
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES
from tickerasr.languages.language import Language
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in, is_sound_file
from tickerasr.media.options import picture_signature
from tickerasr.media.subtitles.sidecars import sidecars
from tickerasr.media.tracks import language_codes, standard_code
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.pictures.slides.related import best_documents, read_sentences
from tickerasr.progress import say, warn
from tickerasr.studies.lectures.talks import slides_or_nothing
from tickerasr.timed.drafts import is_draft, is_plain_draft
from tickerasr.timed.kinds import is_named_as_timed_text
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step

_DECK = "slides.pdf"
_TITLE = "title.txt"
_RUN = 8  # words in a row, which two texts don't share by chance
_COPIED = 0.25  # of a transcript's runs. A page that quotes a sentence or two has fewer


def prepare_recorded(course: Path, more: Path | None, language: Language, options: AdaptOptions, out: Path) -> Path:
    """A lecture is a folder in `course` that has recordings. `more` has documents for them all. Returns the listing."""
    recordings, transcripts = _transcribed(course, language)
    shown = {
        name: _slides_of(path, language, out / "slides" / name)
        for name, path in recordings.items()
        if not is_sound_file(path) and not (path.parent / _DECK).exists()
    }
    folders = sorted({path.parent for path in recordings.values()})
    places = [*folders, *filter(None, [more])]
    texts = [path for place in places for path in files_in(place, DOCUMENT_SUFFIXES)]
    settings = [recordings, shown, options.search, options.max_documents, reading_options()]
    inputs = [*recordings.values(), *transcripts.values(), *texts, language.path]
    step = Step(out / "lectures", inputs, settings, method="prepare_recorded_lectures")
    if step.is_current():
        return step.out / "lectures.json"

    said = {name: list(itertools.chain(*read_sentences(path, language))) for name, path in transcripts.items()}
    lectures = []
    for number, folder in enumerate(folders):
        parts = {
            name: {"path": str(path.absolute()), "said": said[name], "slides": shown.get(name, [])}
            for name, path in recordings.items()
            if path.parent == folder
        }
        not_documents = {*transcripts.values(), folder / _DECK, folder / _TITLE}
        fair = fair_documents([folder, *filter(None, [more])], not_documents, said, language)
        title = " ".join(read_lines(folder / _TITLE)) if (folder / _TITLE).exists() else folder.name
        chosen = best_documents(fair, title, language, options.max_documents, extended=options.search == "extended")
        deck = _slides_of(folder / _DECK, language, out / "decks" / str(number)) if (folder / _DECK).exists() else []
        documents = [sentence for path in chosen for sentence in read_sentences(path, language)]
        lectures.append({"parts": parts, "deck": deck, "documents": documents, "chosen": list(map(str, chosen))})
        slides = len(deck) + sum(len(shown.get(name, ())) for name in parts)
        say(f"{folder}: {len(parts)} recordings, {slides} slides and {len(chosen)} documents")
    with step.building() as draft:
        write_json(draft / "lectures.json", lectures)
    return step.out / "lectures.json"


def _transcribed(folder: Path, language: Language) -> tuple[dict[str, Path], dict[str, Path]]:
    """The recordings that have a transcript, and those transcripts."""
    found = file_ids(files_in(folder, AUDIO_SUFFIXES | VIDEO_SUFFIXES))
    transcripts = {}
    for name, path in found.items():
        transcript = transcript_of(path, language)
        if transcript:
            transcripts[name] = transcript
        else:
            warn(f"skipping {path}: it has no subtitles in {language.name} or text file of its name to be scored with.")
    if not transcripts:
        raise TickerAsrError(f"{folder}: has no recording with a transcript. Put subtitles beside each recording.")
    return {name: found[name] for name in transcripts}, transcripts


def _slides_of(path: Path, language: Language, out: Path) -> Any:
    settings = [picture_signature(), VERSIONS["read_slides"]]
    step = Step(out, [path, language.path], settings, method="prepare_recorded_lectures")
    if not step.is_current(quietly=True):
        with step.building() as draft:
            write_json(draft / "slides.json", slides_or_nothing(path, language))
    return read_json(out / "slides.json")


def transcript_of(recording: Path, language: Language) -> Path | None:
    """A text file of its name, or else its subtitles in the language. Never one of our own, which would flatter."""
    text = recording.with_suffix(".txt")
    if text.is_file() and not is_plain_draft(text, file_ids([recording])):
        return text
    codes = language_codes(language)
    whole = [each for each in sidecars(recording) if not each.is_forced and not is_draft(each.path)]
    own = [each for each in whole if each.tag and standard_code(each.tag) in codes]
    return next((each.path for each in own or whole if each in own or not each.tag), None)


def fair_documents(
    folders: Iterable[Path], left_out: Iterable[Path], references: Transcripts, language: Language
) -> list[Path]:
    """Neither subtitles nor a document that holds a transcript, since either would give the test's answers away."""
    said = [_runs(words) for words in references.values()]
    fair = []
    paths = {path.absolute() for folder in folders for path in files_in(folder, DOCUMENT_SUFFIXES)}
    for path in sorted(paths - {path.absolute() for path in left_out}):
        if is_named_as_timed_text(path):
            continue
        try:
            written = _runs(list(itertools.chain(*read_sentences(path, language))))
        except TickerAsrError as error:
            warn(f"skipping {error}")
            continue
        if any(len(runs & written) > _COPIED * len(runs) for runs in said):
            warn(f"{path}: holds the transcript of a recording under test, so nothing is adapted to it.")
        else:
            fair.append(path)
    return fair


def _runs(words: Sequence[str]) -> set[tuple[str, ...]]:
    return {tuple(words[at : at + _RUN]) for at in range(len(words) - _RUN + 1)}
