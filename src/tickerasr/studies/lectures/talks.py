"""Lectures of which only the text is known, as spoken words, with some of their sentences said synthetically."""

import re
import tempfile
from collections import Counter
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, reading_options, write_json, write_lines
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
from tickerasr.studies.demonstration.speech import spoken_data
from tickerasr.studies.demonstration.voices import TEST_VOICES
from tickerasr.work.step import Step


def prepare_lectures(
    lectures: Path, documents: Path | None, language: Language, options: AdaptOptions, sentences: int, out: Path
) -> None:
    """out/NAME has text/, documents/ and the data directory speech/, of that many `sentences`. out/names lists them."""
    kinds = "words_timed.txt", "talk.txt"
    talks = {path.parent: path for kind in kinds for path in sorted(lectures.glob(f"*/{kind}"))}
    if len(talks) < 2:
        raise TickerAsrError(f"{lectures}: needs two or more folders that each have a talk.txt or words_timed.txt.")
    names = make_ids([folder.name for folder in talks])
    for name, (folder, talk) in zip(names, talks.items(), strict=True):
        text = out / name / "text"
        step = Step(text, [folder, language.path], [reading_options(), picture_signature()], method="prepare_lectures")
        if not step.is_current():
            with step.building() as draft:
                write_lines(draft / "talk.txt", map(" ".join, _talk(talk, language)))
                _slides(folder, language, draft)
        _choose_documents(text / "title.txt", documents, language, options, out / name / "documents")
        step = Step(out / name / "speech", [text / "talk.txt", language.path], sentences, method="prepare_lectures")
        if not step.is_current():
            lines = [line for line in read_lines(text / "talk.txt") if 4 <= len(line.split()) <= 30]
            spread = lines[:: max(len(lines) // sentences, 1)][:sentences]
            with step.building() as draft:
                say(f"{step.out}: {spoken_data(spread, language, TEST_VOICES, draft, step.out).summary()}")
    write_lines(out / "names", names)


def _choose_documents(titled: Path, folder: Path | None, language: Language, options: AdaptOptions, out: Path) -> None:
    step = Step(
        out, [titled, folder], [options.search, options.max_documents, reading_options()], method="prepare_lectures"
    )
    if step.is_current():
        return
    title = " ".join(read_lines(titled))
    extended = options.search == "extended"
    chosen = related_documents(folder, title, language, options.max_documents, extended=extended) if folder else []
    with step.building() as draft:
        write_lines(draft / "documents.txt", (" ".join(s) for path in chosen for s in read_sentences(path, language)))
        write_lines(draft / "chosen", map(str, chosen))
    say(f"{out.parent.name}, {title!r}: {' '.join(path.name for path in chosen) or 'no documents'}")


def _talk(path: Path, language: Language) -> list[list[str]]:
    if path.name == "talk.txt":
        return read_sentences(path, language)
    text = " ".join(re.sub(r"^\[.*?\]", "", line).strip() for line in read_lines(path))
    return list(normaliser(language).spoken([text]))


def _slides(folder: Path, language: Language, out: Path) -> None:
    deck = folder / "slides.pdf"
    videos = files_in(folder, VIDEO_SUFFIXES)
    true = slides_or_nothing(deck, language) if deck.exists() else []
    seen = []
    with tempfile.TemporaryDirectory() as name:
        if true and not videos:
            film = Path(name) / "slides.mp4"
            film_slides(page_pictures(deck, range(len(page_texts(deck)))), film)
            videos = [film]
        seen = slides_or_nothing(videos[0], language) if videos else []
    title = title_of(deck if true else videos[0], true or seen) if true or seen else folder.name
    given = folder / "title.txt"
    write_lines(out / "title.txt", read_lines(given) if given.exists() else [title])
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


def slides_or_nothing(path: Path, language: Language) -> list[Slide]:
    try:
        return read_slides(path, language)
    except TickerAsrError as error:
        warn(f"going on without these slides. {error}")
        return []
