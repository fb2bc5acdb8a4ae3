"""The steps that fit a language to the user's text, and that write the text as it is spoken."""

import contextlib
import itertools
import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import named_encoding, write_lines
from tickerasr.kaldi.formats.tables import read_rows
from tickerasr.languages.alphabets.learning import fitted_to_words, is_built, learnt_language
from tickerasr.languages.alphabets.letter_use import main_script, tokens_of
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.lm.sources import Kind, Source, write_sources
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say
from tickerasr.work.step import Step

_SAMPLE_LINES = 5000  # of each text, that show which marks and apostrophes are part of the spelling


def learn_language(
    lang: str, out: Path, data: Sequence[Path] = (), texts: Sequence[Path] = (), documents: Sequence[Path] = ()
) -> str:
    """What to give as --lang from now on: a file in `out` with the completed alphabet, or else `lang` itself.

    The `data` directories and the `documents` hold what was said, and the `texts` anything in the language.
    """
    language = load_language(lang)
    if not is_built(lang, language):
        return lang
    inputs = [*(folder / "text" for folder in data), *texts, *documents, language.path]
    step = Step(out, inputs, named_encoding(), method="learn_language")
    if not step.is_current():
        learnt = _learnt(language, data, texts, documents)
        with step.building() as draft:
            if learnt:
                shutil.copyfile(learnt.path, draft / language.path.name)
                say(f"{out}: the phones of {learnt.name} are {' '.join(learnt.phones)}")
    path = out.absolute() / language.path.name
    return str(path) if path.is_file() else lang


def _learnt(
    language: Language, folders: Sequence[Path], texts: Sequence[Path], documents: Sequence[Path]
) -> Language | None:
    spoken: Counter[str] = Counter()
    written: Counter[str] = Counter()
    for folder in folders:
        if not (folder / "text").is_file():
            raise TickerAsrError(f"{folder}: is not a whole data directory, as it has no text. See docs/formats.md.")
        spoken += tokens_of(text for _, _, text in read_rows(folder / "text"))
    for path in texts:
        written += tokens_of(running_text(path, language))
    for path in documents:
        with contextlib.suppress(TickerAsrError):  # a bad one is named when it is read for its words
            spoken += tokens_of(running_text(path, language))
    if language.guessed_letters and not main_script(spoken + written):
        sources = " ".join(map(str, [*folders, *texts])) or f"--lang {language.code}"
        raise TickerAsrError(f"{sources}: there are no words to learn the alphabet from. Give text in {language.name}.")
    return learnt_language(language, spoken, written)


def normalise_text(lang: str, texts: Sequence[Path], out: Path) -> None:
    """Write `out`/text.txt, with a sentence of spoken words on each line."""
    language = load_language(lang)
    if is_built(lang, language):
        samples = (itertools.islice(running_text(path, language), _SAMPLE_LINES) for path in texts)
        language = fitted_to_words(language, tokens_of(itertools.chain.from_iterable(samples)))
    names = [path.name for path in texts]
    step = Step(out, [*texts, language.path], [named_encoding(), names], method="normalise_text")
    if not step.is_current():
        with step.building() as draft:
            write_lines(draft / "text.txt", map(" ".join, normaliser(language).sentences(texts)))
            write_sources([Source(Kind.TEXT, names)], draft / "text.txt")
