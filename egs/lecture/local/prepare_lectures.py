#!/usr/bin/env python3
"""Prepare each lecture's talk, slides and documents as spoken words, and say some of its sentences synthetically.

Each folder in LECTURES has talk.txt or words_timed.txt, and may have slides.pdf, a video, and title.txt. A PDF with no
video is filmed, for the OCR rows. OUT/NAME has text/, documents/ and the data directory speech/.

example: local/prepare_lectures.py --lang en --documents ~/papers ~/lectures data/lectures
"""

import re
import tempfile
from collections import Counter
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, write_json, write_lines
from tickerasr.kaldi.formats.ids import make_ids
from tickerasr.languages.documents.pdf import page_pictures, page_texts
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.folders import VIDEO_SUFFIXES, files_in
from tickerasr.media.options import picture_signature
from tickerasr.pictures.slides.adaptation import AdaptOptions, slide_sentences, title_of
from tickerasr.pictures.slides.deck import Slide, read_slides
from tickerasr.pictures.slides.related import read_sentences, related_documents
from tickerasr.progress import say, warn
from tickerasr.studies.demonstration.lectures import film_slides
from tickerasr.studies.demonstration.speech import DemoOptions, spoken_data
from tickerasr.studies.demonstration.voices import TEST_VOICES
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("lectures", "out")
    parser.language()
    parser.add_argument("--documents", type=Path, metavar="DIR")
    parser.settings(AdaptOptions, "search", "max_documents")
    parser.settings(DemoOptions, "test_sentences")
    args = parser.parse_args()
    language = language_of(args)
    options = settings_of(args, AdaptOptions)
    size = settings_of(args, DemoOptions).test_sentences
    talks = {
        path.parent: path
        for name in ("words_timed.txt", "talk.txt")
        for path in sorted(args.lectures.glob(f"*/{name}"))
    }
    if len(talks) < 2:
        raise TickerAsrError(
            f"{args.lectures}: needs two or more folders that each have a talk.txt or words_timed.txt."
        )
    names = dict(zip(make_ids([folder.name for folder in talks]), talks, strict=True))

    for name, folder in names.items():
        out = args.out / name
        step = Step(out / "text", [folder, language.path], [args.encoding, picture_signature()])
        if not step.is_current():
            with step.building() as draft:
                write_lines(draft / "talk.txt", map(" ".join, _talk(talks[folder], language)))
                _slides(folder, language, draft)
        settings = [options.search, options.max_documents, args.encoding]
        step = Step(out / "documents", [out / "text" / "title.txt", args.documents], settings)
        if not step.is_current():
            title = " ".join(read_lines(out / "text" / "title.txt"))
            extended = options.search == "extended"
            chosen = (
                related_documents(args.documents, title, language, options.max_documents, extended=extended)
                if args.documents
                else []
            )
            with step.building() as draft:
                write_lines(
                    draft / "documents.txt", (" ".join(s) for path in chosen for s in read_sentences(path, language))
                )
                write_lines(draft / "chosen", map(str, chosen))
            say(f"{name}, {title!r}: {' '.join(path.name for path in chosen) or 'no documents'}")
        step = Step(out / "speech", [out / "text" / "talk.txt", language.path], size)
        if not step.is_current():
            lines = [line for line in read_lines(out / "text" / "talk.txt") if 4 <= len(line.split()) <= 30]
            with step.building() as draft:
                spread = lines[:: max(len(lines) // size, 1)][:size]
                say(f"{step.out}: {spoken_data(spread, language, TEST_VOICES, draft, step.out).summary()}")
    write_lines(args.out / "names", names)


def _talk(path: Path, language: Language) -> list[list[str]]:
    if path.name == "talk.txt":
        return read_sentences(path, language)
    text = " ".join(re.sub(r"^\[.*?\]", "", line).strip() for line in read_lines(path))
    return list(normaliser(language).spoken([text]))


def _slides(folder: Path, language: Language, out: Path) -> None:
    deck = folder / "slides.pdf"
    videos = files_in(folder, VIDEO_SUFFIXES)
    true = _or_nothing(deck, language) if deck.exists() else []
    seen = []
    with tempfile.TemporaryDirectory() as name:
        if true and not videos:
            film = Path(name) / "slides.mp4"
            film_slides(page_pictures(deck, range(len(page_texts(deck)))), film)
            videos = [film]
        seen = _or_nothing(videos[0], language) if videos else []
    title = title_of(deck if true else videos[0], true or seen) if true or seen else folder.name
    write_lines(
        out / "title.txt",
        read_lines(folder / "title.txt") if (folder / "title.txt").exists() else [title],
    )
    for name, slides in (("slides", true), ("ocr", seen)):
        write_lines(out / f"{name}.txt", map(" ".join, slide_sentences(slides, language)))
    if true and seen:
        wanted, got = (Counter(_tokens(slides, language)) for slides in (true, seen))
        counts = {"words": wanted.total(), "missed": (wanted - got).total(), "extra": (got - wanted).total()}
        counts["errors"] = max(counts["missed"], counts["extra"])  # a missed word and an extra one are one substitution
        write_json(out / "ocr.json", {"slides": len(true), "found": len(seen), **counts})


def _tokens(slides: list[Slide], language: Language) -> list[str]:
    """Runs of two or more letters: a text layer has formulae as odd single ones."""
    return re.findall(r"[^\W\d_]{2,}", language.fold(" ".join(line for slide in slides for line in slide.lines)))


def _or_nothing(path: Path, language: Language) -> list[Slide]:
    try:
        return read_slides(path, language)
    except TickerAsrError as error:
        warn(f"going on without these slides. {error}")
        return []


if __name__ == "__main__":
    run(main)
