"""The steps that write a lang directory. One that has an LM can be decoded with."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_bytes, read_lines, write_bytes
from tickerasr.kaldi.formats.datadir import words_in
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lexicon import Dictionary
from tickerasr.kaldi.hmm.prepare_lang import LangOptions, prepare_lang
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.lm.arpa import read_arpa
from tickerasr.languages.lm.grammar import write_grammar
from tickerasr.languages.lm.lm_dir import ARPA, Texts
from tickerasr.languages.lm.model import NgramModel
from tickerasr.languages.lm.open_vocabulary import VocabularyOptions
from tickerasr.languages.lm.sources import copy_sources, sources_file
from tickerasr.languages.lm.vocabulary_dir import choose_vocabulary, train_open_lms
from tickerasr.speech.recognition.dict_dir import Pronouncing, prepare_dict
from tickerasr.speech.recognition.graph import make_lang_like
from tickerasr.speech.recognition.pronounce import extend_dictionary
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.outputs.folders import write_note
from tickerasr.work.step import Step

_OPEN_LMS = "open_lms"  # in a run's data/: the names of the LMs that model/ may be given


class Lm(NamedTuple):
    """An LM that is ready to be decoded with."""

    lang: Path  # data/lang_NAME
    rescoring: Path | None = None  # a larger one, for its lattices

    @property
    def name(self) -> str:
        return self.lang.name.removeprefix("lang_")


def make_lang(dictionary: Path, out: Path, options: LangOptions, arpa: Path | None = None) -> None:
    step = Step(out, [dictionary, arpa, sources_file(arpa) if arpa else None], options, method="prepare_lang")
    if step.is_current():
        return
    words = Dictionary.read(dictionary)
    with step.building() as draft:
        prepare_lang(words, options, draft)
        if arpa:
            _add_grammar(draft, words, read_arpa(arpa), arpa)


def lang_like(model: Path, data: Sequence[Path], arpa: Path | None, language: Language, out: Path) -> None:
    """For the words of `data` and of `arpa`, in the phones and topology of a model/, or of a lang with an LM."""
    inputs = [model / "dict", model / "topo", *(folder / "text" for folder in data), arpa]
    step = Step(out, [*inputs, sources_file(arpa) if arpa else None, language.path], method="lang_like")
    if step.is_current():
        return
    lm = read_arpa(arpa) if arpa else None
    words = [*words_in(data), *(lm.words if lm else ())]
    dictionary = extend_dictionary(Dictionary.read(model / "dict"), words, language)
    with step.building() as draft:
        make_lang_like(Lang(model).topology, dictionary, draft)
        if arpa and lm:
            _add_grammar(draft, dictionary, lm, arpa)


def _add_grammar(lang: Path, dictionary: Dictionary, model: NgramModel, arpa: Path) -> None:
    """Write G.fst. The LM and the dict go with it into model/, where they let both be changed later."""
    write_grammar(model, Lang(lang).word_ids, lang / "G.fst")
    write_bytes(lang / ARPA, read_bytes(arpa))
    copy_sources(arpa, lang / ARPA)
    dictionary.write(lang / "dict")


def make_test_lang(data: Path, name: str, how: Pronouncing) -> Lm:
    """dict_NAME and lang_NAME, for the lm_NAME in `data`."""
    lm, dictionary, lang = (data / f"{kind}_{name}" for kind in ("lm", "dict", "lang"))
    prepare_dict(how, dictionary, words=[lm / "vocab.txt"])
    make_lang(dictionary, lang, LangOptions.load(), lm / ARPA)
    return Lm(lang)


def prepare_open_lms(
    data: Path,
    texts: Texts,
    word_lists: Sequence[Path],
    how: Pronouncing,
    options: VocabularyOptions,
    prefix: str,
    jobs: Jobs,
) -> None:
    """Choose the vocabulary, and give each kind that is worth trying an LM and a lang, named `prefix` and the kind."""
    language = load_language(how.lang)
    kinds = choose_vocabulary(data, texts, word_lists, language, options)
    outs = {kind: data / f"lm_{prefix}{kind}" for kind in kinds}
    train_open_lms(data / "vocabulary", outs, language, options.graph_ngrams, jobs)
    write_note(data / _OPEN_LMS, [make_test_lang(data, prefix + kind, how).name for kind in kinds])


def open_lms(data: Path) -> list[Lm]:
    """What `prepare_open_lms` made."""
    larger = {name: data / f"lm_{name}" / "rescoring" for name in read_lines(data / _OPEN_LMS)}
    return [Lm(data / f"lang_{name}", folder if folder.is_dir() else None) for name, folder in larger.items()]
