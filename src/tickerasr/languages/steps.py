"""The steps that fit a language to the user's text, and that write the text as it is spoken."""

import contextlib
import itertools
import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import reading_options, write_lines
from tickerasr.kaldi.formats.tables import read_rows
from tickerasr.languages.alphabets.learning import fitted_to_words, in_phonetic_letters, is_built, learnt_language
from tickerasr.languages.alphabets.letter_use import main_script, tokens_of
from tickerasr.languages.documents.reader import running_text
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.lm.sources import Kind, Source, write_sources
from tickerasr.languages.normalise import normaliser
from tickerasr.progress import say, tell_once
from tickerasr.work.step import Step

_SAMPLE_LINES = 5000  # of each text, that show which marks and apostrophes are part of the spelling


def learn_language(
    lang: str, out: Path, data: Sequence[Path] = (), texts: Sequence[Path] = (), documents: Sequence[Path] = ()
) -> str:
    """What to give as --lang from now on: a file in `out` with the completed alphabet, or else `lang` itself.

    The `data` directories and the `documents` hold what was said, and the `texts` anything in the language.
    """
    language = load_language(lang)
    if lang.lower().endswith(".toml"):
        return lang
    if (
        not is_built(lang, language)
        and in_phonetic_letters(lang, language, _spoken(language, data, documents)) is language
    ):
        return lang
    inputs = [*(folder / "text" for folder in data), *texts, *documents, language.path]
    step = Step(out, inputs, reading_options(), method="learn_language")
    if not step.is_current():
        learnt = _learnt(lang, data, texts, documents)
        with step.building() as draft:
            if learnt:
                shutil.copyfile(learnt.path, draft / language.path.name)
                say(f"{out}: the phones of {learnt.name} are {' '.join(learnt.phones)}")
                if learnt.signs:
                    tell_once(f"These signs stand in words as letters do, and are kept: {' '.join(learnt.signs)}")
    path = out.absolute() / language.path.name
    return str(path) if path.is_file() else lang


def _spoken(language: Language, folders: Sequence[Path], documents: Sequence[Path]) -> Counter[str]:
    spoken: Counter[str] = Counter()
    for folder in folders:
        if not (folder / "text").is_file():
            raise TickerAsrError(f"{folder}: is not a whole data directory, as it has no text. See docs/formats.md.")
        spoken += tokens_of(text for _, _, text in read_rows(folder / "text"))
    for path in documents:
        with contextlib.suppress(TickerAsrError):  # a bad one is named when it is read for its words
            spoken += tokens_of(running_text(path, language))
    return spoken


def _learnt(lang: str, folders: Sequence[Path], texts: Sequence[Path], documents: Sequence[Path]) -> Language | None:
    language = load_language(lang)
    spoken = _spoken(language, folders, documents)
    written = tokens_of(line for path in texts for line in running_text(path, language))
    language = in_phonetic_letters(lang, language, spoken)
    if language.guessed_letters and not main_script(spoken + written):
        sources = " ".join(map(str, [*folders, *texts])) or f"--lang {language.code}"
        raise TickerAsrError(f"{sources}: there are no words to learn the alphabet from. Give text in {language.name}.")
    return learnt_language(language, spoken, written)


def normalise_text(lang: str, texts: Sequence[Path], out: Path) -> None:
    """Write `out`/text.txt, with a sentence of spoken words on each line."""
    language = load_language(lang)
    if not lang.lower().endswith(".toml"):
        samples = (itertools.islice(running_text(path, language), _SAMPLE_LINES) for path in texts)
        tokens = tokens_of(itertools.chain.from_iterable(samples))
        language = in_phonetic_letters(lang, language, tokens)
        language = fitted_to_words(language, tokens) if is_built(lang, language) else language
    names = [path.name for path in texts]
    step = Step(out, [*texts, language.path], [reading_options(), names], method="normalise_text")
    if not step.is_current():
        with step.building() as draft:
            write_lines(draft / "text.txt", map(" ".join, normaliser(language).sentences(texts)))
            write_sources([Source(Kind.TEXT, names)], draft / "text.txt")
