"""The steps that write an LM directory: lm.arpa.gz, vocab.txt, and lm.sources.json with what it learnt from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tickerasr.files import reading_options, write_json, write_lines
from tickerasr.kaldi.formats.datadir import DataDir, words_in
from tickerasr.languages.language import Language
from tickerasr.languages.lm.arpa import read_arpa, write_arpa
from tickerasr.languages.lm.build import LmOptions, build_lm, read_corpus, read_text
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.model import SPECIAL, NgramModel
from tickerasr.languages.lm.query import perplexity
from tickerasr.languages.lm.rescore import write_rescoring
from tickerasr.languages.lm.sources import Kind, Source, given, of_texts, write_sources
from tickerasr.progress import say
from tickerasr.work.step import Step

ARPA = "lm.arpa.gz"


@dataclass(frozen=True)
class Texts:
    """What an LM learns from, beside the transcripts."""

    own: Sequence[Path] = ()  # the user's running text, which is private
    shown: Sequence[Path] = ()  # that of the recordings themselves, which is not
    words_of: Sequence[Path] = ()  # data directories that add only their words

    @property
    def names(self) -> list[list[Source]]:
        """They are recorded, so they are among a step's settings."""
        return [given(path, Kind.TEXT) for path in self.own]

    def read(self, transcripts: Corpus, language: Language, options: LmOptions) -> tuple[list[Corpus], list[Source]]:
        own = [read_text(path, language, options) for path in self.own]
        shown = [read_corpus(path, language) for path in self.shown]
        sources = [*of_texts(self.shown, shown, Kind.SHOWN), *of_texts(self.own, own, Kind.TEXT)]
        return [*own, *shown], [Source(Kind.TRANSCRIPTS, words=transcripts.num_words), *sources]


def write_lm_dir(model: NgramModel, sources: Iterable[Source], out: Path) -> None:
    write_arpa(model, out / ARPA)
    write_sources(sources, out / ARPA)
    write_lines(out / "vocab.txt", sorted(model.words[len(SPECIAL) :]))


def train_lm(
    train: Path,
    texts: Texts,
    language: Language,
    options: LmOptions,
    out: Path,
    *,
    dev: Path | None = None,
    ready: Path | None = None,
) -> None:
    """A model of the transcripts in `train`, mixed with one for each text and with a `ready` one, to suit `dev`."""
    ready_sources = given(ready, Kind.LM) if ready else []
    tables = [folder / "text" for folder in (train, *texts.words_of, dev) if folder]
    inputs = [*tables, *texts.own, *texts.shown, ready, language.path]
    step = Step(out, inputs, [options, reading_options(), texts.names, ready_sources], method="train_lm")
    if step.is_current():
        return
    transcripts = Corpus.of(utterance.words for utterance in DataDir.read(train))
    corpora, sources = texts.read(transcripts, language, options)
    development = [utterance.words for utterance in DataDir.read(dev)] if dev else []
    given_model = read_arpa(ready, language.fold) if ready else None
    built = build_lm(transcripts, corpora, language, options, development, words_in(texts.words_of), given_model)
    summary: dict[str, object] = {"ngrams": built.model.sizes, "weights": [round(each, 3) for each in built.weights]}
    if built.development:
        measured = perplexity(built.model, built.development)
        summary |= {"dev_perplexity": round(measured.perplexity, 1), "dev_oov": round(measured.oov, 2)}
    with step.building() as draft:
        write_lm_dir(built.model, [*sources, *ready_sources], draft)
        write_json(draft / "summary.json", summary)
    say(f"{out}: " + ", ".join(f"{name} {value}" for name, value in summary.items()))


def import_lm(arpa: Path, language: Language, out: Path) -> None:
    """With its words in the form that transcripts have."""
    sources = given(arpa, Kind.LM)
    step = Step(out, [arpa, language.path], [reading_options(), sources], method="import_lm")
    if not step.is_current():
        model = read_arpa(arpa, language.fold)
        with step.building() as draft:
            write_lm_dir(model, sources, draft)


def prepare_rescoring(small: Path, large: Path, language: Language, out: Path) -> None:
    """The folder with which lattices trade one ARPA file's scores for another's."""
    sources = given(large, Kind.LM)
    step = Step(out, [small, large, language.path], [reading_options(), sources], method="prepare_rescoring")
    if not step.is_current():
        old, new = (read_arpa(path, language.fold) for path in (small, large))
        with step.building() as draft:
            write_rescoring(old, new, draft)
            write_sources(sources, draft / "lm")
