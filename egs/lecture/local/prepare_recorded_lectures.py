#!/usr/bin/env python3
"""Read the slides and the transcripts of recorded lectures, and choose each lecture's documents.

A lecture is a folder in RECORDINGS that has recordings. Each of those has subtitles or a text file of its name, which
only the scoring sees. The slides are the folder's slides.pdf, or else what the pictures show. Its other documents, and
those of --documents, are searched by its title.txt, or else by its name. Writes OUT/lectures/lectures.json.

example: local/prepare_recorded_lectures.py --lang en --documents ~/course ~/lessons data/recorded
"""

import itertools
from pathlib import Path
from typing import Any

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.languages.documents.reader import DOCUMENT_SUFFIXES
from tickerasr.languages.language import Language
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in, is_sound_file
from tickerasr.media.options import picture_signature
from tickerasr.pictures.slides.adaptation import AdaptOptions
from tickerasr.pictures.slides.deck import read_slides
from tickerasr.pictures.slides.related import best_documents, read_sentences
from tickerasr.progress import say, warn
from tickerasr.studies.lectures.recorded import fair_documents, transcript_of
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step

_DECK = "slides.pdf"
_TITLE = "title.txt"


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "out")
    parser.language()
    parser.add_argument("--documents", type=Path, metavar="DIR", help="more documents, for every lecture")
    parser.settings(AdaptOptions, "search", "max_documents")
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, AdaptOptions)
    recordings, transcripts = transcribed(args.recordings, language)
    shown = {
        name: slides_of(path, language, args.out / "slides" / name)
        for name, path in recordings.items()
        if not is_sound_file(path) and not (path.parent / _DECK).exists()
    }
    folders = sorted({path.parent for path in recordings.values()})
    places = [*folders, *filter(None, [args.documents])]
    texts = [path for place in places for path in files_in(place, DOCUMENT_SUFFIXES)]
    settings = [recordings, shown, options.search, options.max_documents, args.encoding]
    step = Step(args.out / "lectures", [*recordings.values(), *transcripts.values(), *texts, language.path], settings)
    if step.is_current():
        return

    said = {name: list(itertools.chain(*read_sentences(path, language))) for name, path in transcripts.items()}
    lectures = []
    for number, folder in enumerate(folders):
        parts = {
            name: {"path": str(path.absolute()), "said": said[name], "slides": shown.get(name, [])}
            for name, path in recordings.items()
            if path.parent == folder
        }
        not_documents = {*transcripts.values(), folder / _DECK, folder / _TITLE}
        fair = fair_documents([folder, *filter(None, [args.documents])], not_documents, said, language)
        title = " ".join(read_lines(folder / _TITLE)) if (folder / _TITLE).exists() else folder.name
        chosen = best_documents(fair, title, language, options.max_documents, extended=options.search == "extended")
        deck = (
            slides_of(folder / _DECK, language, args.out / "decks" / str(number)) if (folder / _DECK).exists() else []
        )
        documents = [sentence for path in chosen for sentence in read_sentences(path, language)]
        lectures.append({"parts": parts, "deck": deck, "documents": documents, "chosen": list(map(str, chosen))})
        slides = len(deck) + sum(len(shown.get(name, ())) for name in parts)
        say(f"{folder}: {len(parts)} recordings, {slides} slides and {len(chosen)} documents")
    with step.building() as draft:
        write_json(draft / "lectures.json", lectures)


def transcribed(folder: Path, language: Language) -> tuple[dict[str, Path], dict[str, Path]]:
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


def slides_of(path: Path, language: Language, out: Path) -> Any:
    step = Step(out, [path, language.path], [picture_signature(), VERSIONS["read_slides"]])
    if not step.is_current(quietly=True):
        with step.building() as draft:
            try:
                slides = read_slides(path, language)
            except TickerAsrError as error:
                warn(f"going on without these slides. {error}")
                slides = []
            write_json(draft / "slides.json", slides)
    return read_json(out / "slides.json")


if __name__ == "__main__":
    run(main)
