"""The step that writes a Kaldi dict directory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines, reading_options, write_lines
from tickerasr.kaldi.formats.datadir import words_in
from tickerasr.kaldi.formats.lexicon import read_lexicon
from tickerasr.languages.alphabets.learning import fitted_to_words, is_built
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.lm.build import LmOptions
from tickerasr.languages.lm.open_vocabulary import VocabularyOptions
from tickerasr.languages.numbers.words import other_forms
from tickerasr.progress import say, warn_about
from tickerasr.speech.recognition.alternatives import write_alternatives
from tickerasr.speech.recognition.dictionary import make_dictionary, read_phone_classes
from tickerasr.speech.recognition.phone_sets import DictOptions, lexicon_for, source_for
from tickerasr.work.step import Step

_MOST_MISSING = 0.9  # of the words. More show that the language or the lexicon is the wrong one


@dataclass(frozen=True)
class Pronouncing:
    """How words get their phones. All the dictionaries of one acoustic model must have the same."""

    lang: str  # as --lang takes it
    lexicon: Path | None = None
    phone_classes: Path | None = None
    noises: str = ""  # tags that each get a phone
    options: DictOptions | None = None  # in place of conf/dict.conf

    def source(self, language: Language) -> str:
        if self.lexicon:
            return "lexicon"
        wanted = (self.options or DictOptions.load()).pronunciations
        if wanted != "auto":
            return wanted
        has_subwords = LmOptions.load().units != "words" or VocabularyOptions.load().kind in ("subwords", "both")
        return "spelling" if has_subwords else source_for(language)


def prepare_dict(
    how: Pronouncing,
    out: Path,
    *,
    data: Sequence[Path] = (),
    words: Sequence[Path] = (),
    guessed: Path | None = None,
    lm: LmOptions | None = None,
) -> None:
    """For the transcripts in `data` and the lists of `words`. The `guessed` number words may be said in any form."""

    def vocabulary() -> set[str]:
        return words_in(data) | {word for path in words for line in read_lines(path) for word in line.split()}

    language = load_language(how.lang)
    fitted = fitted_to_words(language, vocabulary()) if is_built(how.lang, language) else language
    source = how.source(language if fitted.base == language.base else fitted)
    if source == "spelling" or fitted.base != language.base:
        _note_new_phones(fitted, language)
        language = fitted
    inputs = [*(folder / "text" for folder in data), *words, how.lexicon, how.phone_classes, language.path]
    numbers = other_forms(language.numbers) if (lm or LmOptions.load()).number_class else {}
    if guessed and guessed.exists():
        inputs.append(guessed)
        unsure = set(read_lines(guessed))
        numbers |= {word: forms for word, forms in other_forms(language.numbers).items() if word in unsure}
    step = Step(out, inputs, [how.noises, reading_options(), source, bool(numbers)], method="prepare_dict")
    if step.is_current():
        return
    wanted = vocabulary()
    given = read_lexicon(how.lexicon, language.fold) if how.lexicon else None
    forms = {form for word in wanted & numbers.keys() for form in numbers[word]}
    lexicon = lexicon_for(wanted | forms, language, given, source)
    dictionary, missing = make_dictionary(wanted, language, lexicon, how.noises.lower().split(), numbers)
    if len(missing) > _MOST_MISSING * len(wanted):
        raise TickerAsrError(
            f"Hardly any word has a pronunciation ({' '.join(missing[:5])} ...). Check --lang and --lexicon."
        )
    if how.phone_classes:
        classes = read_phone_classes(how.phone_classes, dictionary)
        dictionary = replace(dictionary, questions=dictionary.questions + classes)
    with step.building() as draft:
        dictionary.write(draft)
        if guessed:
            write_alternatives(numbers, make_dictionary({*numbers, *forms}, language, lexicon)[0].lexicon, draft)
        write_lines(draft / "missing", missing)
    warn_about(missing, "words have no pronunciation", out / "missing")
    say(f"{out}: {len(dictionary.lexicon)} words")


def _note_new_phones(fitted: Language, language: Language) -> None:
    new = sorted(set(fitted.phones) - set(language.phones))
    if new:
        say(
            f"These words add phones to {language.name}: {' '.join(new)}. "
            "To have the same ones in every dictionary, take --lang from utils/learn_language.py."
        )
