"""How a vocabulary grows with its text, what each cut-off covers, and the OOV rate by size."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tickerasr.files import reading_options, write_bytes, write_json
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.languages.language import Language
from tickerasr.languages.lm.build import read_corpus
from tickerasr.languages.lm.estimate import Corpus
from tickerasr.languages.lm.model import SPECIAL
from tickerasr.runs.report.plots import line_plot
from tickerasr.work.step import Step


def plot_vocabulary(
    paths: Sequence[Path], tested: Path, transcripts: Path | None, language: Language, out: Path
) -> None:
    """`paths` are running text. The next two are each a text or a data directory."""
    others = [path / "text" if path.is_dir() else path for path in (tested, transcripts) if path]
    step = Step(out, [*paths, *others, language.path], reading_options(), method="plot_vocabulary")
    if step.is_current():
        return

    texts = {f"{at}: {path.name}": read_corpus(path, language) for at, path in enumerate(paths, 1)}
    ranked = list(Corpus.joined(list(texts.values())).counts())
    test = _read(tested, language)
    added: dict[str, dict[str, int]] = {"LM1: the text's words": {}}
    if transcripts:
        added["LM2: and the transcripts'"] = _read(transcripts, language).counts()
    plots = {
        "growth": ({name: _growth(text) for name, text in texts.items()}, "words of text", "different words"),
        "coverage": ({name: _coverage(text) for name, text in texts.items()}, "least count", "% of its own words"),
        "oov": ({name: _oov(ranked, set(more), test) for name, more in added.items()}, "vocabulary size", "OOV %"),
    }
    with step.building() as draft:
        for name, (series, *labels) in plots.items():
            write_bytes(draft / f"{name}.png", line_plot(series, *labels, log_x=True))
        write_json(draft / "points.json", {name: plot[0] for name, plot in plots.items()})


def _read(path: Path, language: Language) -> Corpus:
    return Corpus.of(u.words for u in DataDir.read(path)) if path.is_dir() else read_corpus(path, language)


def _sizes(largest: int) -> list[int]:
    return sorted(set(np.geomspace(min(100, largest), largest, 14).round().astype(int).tolist()))


def _growth(text: Corpus) -> list[tuple[float, float]]:
    firsts = np.unique(text.tokens[text.tokens >= len(SPECIAL)], return_index=True)[1]
    return [(size, int((firsts < size).sum())) for size in _sizes(text.num_words)]


def _coverage(text: Corpus) -> list[tuple[float, float]]:
    counts = np.array(list(text.counts().values()))
    return [(least, round(100 * counts[counts >= least].sum() / counts.sum(), 2)) for least in (1, 2, 3, 5, 10, 20, 50)]


def _oov(ranked: list[str], added: set[str], test: Corpus) -> list[tuple[float, float]]:
    counts = test.counts()
    known = [added.union(ranked[:size]) for size in _sizes(len(ranked))]
    unknown = [sum(count for word, count in counts.items() if word not in words) for words in known]
    return [(len(words), round(100 * n / max(test.num_words, 1), 2)) for words, n in zip(known, unknown, strict=True)]
