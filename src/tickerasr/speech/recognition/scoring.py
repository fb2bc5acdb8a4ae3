"""Scoring a decode directory over a grid of weights, and writing what Kaldi's scoring writes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, write_json, write_lines
from tickerasr.filters import blurred
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.lattice import read_lattices
from tickerasr.kaldi.formats.lexicon import is_noise
from tickerasr.kaldi.formats.tables import read_table, write_table
from tickerasr.kaldi.lattice import wer
from tickerasr.kaldi.lattice.paths import Weights, sweep
from tickerasr.kaldi.lattice.timing import join_subwords
from tickerasr.languages.lm.subwords import cheapest_split
from tickerasr.progress import say
from tickerasr.settings import Settings, setting
from tickerasr.speech.recognition.decode import lattice_paths, usual_weights_for
from tickerasr.work.jobs.runner import Jobs
from tickerasr.work.step import Step

Hypotheses = dict[str, list[str]]
# Weights that lie this far from the usual ones must save so many errors, and four times as many at twice the distance.
_LM_SPREAD = 0.3  # of the logarithm
_PENALTY_SPREAD = 0.5
_ERRORS_SAVED = 4


@dataclass(frozen=True)
class ScoreOptions(Settings):
    conf = "score"
    min_lmwt: int = setting(7, 1)
    max_lmwt: int = setting(30, 1)
    word_ins_penalty: tuple[float, ...] = setting((-1.0, -0.5, 0.0, 0.5, 1.0, 2.0), None)

    def __post_init__(self) -> None:
        if self.min_lmwt > self.max_lmwt or not self.word_ins_penalty:
            raise TickerAsrError("score.conf: needs --min-lmwt no higher than --max-lmwt, and one penalty or more.")

    @property
    def grid(self) -> list[Weights]:
        return [
            Weights(lm, penalty) for lm in range(self.min_lmwt, self.max_lmwt + 1) for penalty in self.word_ins_penalty
        ]


def spoken(words: Iterable[str]) -> list[str]:
    """Whole words, without tags for noises."""
    return [word for word in join_subwords(words) if not is_noise(word)]


def score_lattices(
    data: Path, graph: Path, decoded: Path, tuned: Path | None, options: ScoreOptions, jobs: Jobs
) -> None:
    """Add the scores to a decode directory, at the weights of the `tuned` one. With none, it chooses its own.

    A few hundred words are mostly luck, so it leaves the model's usual weights only for good reason.
    """
    weights = tuned_weights(tuned) if tuned else None
    usual = usual_weights_for(decoded)
    inputs = [data / "text", data / "utt2spk", graph / "words.txt", *lattice_paths(decoded)]
    step = Step(decoded, inputs, [options, weights, *filter(None, [usual])], part="score", method="score")
    if not step.is_current(quietly=True):
        with step.building() as draft:
            speech = DataDir.read(data, need=("text",))
            score(speech, decoded, Lang(graph.absolute()), options, weights, draft, jobs, usual)
    result = read_json(decoded / "result.json")
    say(f"%WER {result['wer']:.2f} %CER {result['cer']:.2f} in {result['words']} words: {decoded}")


def score(
    data: DataDir,
    decoded: Path,
    lang: Lang,
    options: ScoreOptions,
    weights: Weights | None,
    out: Path,
    jobs: Jobs,
    usual: Weights | None = None,
) -> dict[str, Any]:
    """Report the errors at `weights`, or at the best weights if this is the development set. Returns result.json."""
    grid = list(dict.fromkeys([*options.grid, *([weights] if weights else [])]))
    references = {utterance.id: spoken(utterance.words) for utterance in data}
    parts = jobs.run(_sweep, [(path.absolute(), lang, grid) for path in lattice_paths(decoded)], out / "log" / "score")
    by_weights = {
        each: {key: found[at] for part in parts for key, found in part.items()} for at, each in enumerate(grid)
    }
    rates = {each: wer.total_errors(references, found).rate for each, found in by_weights.items()}
    for each, found in by_weights.items():
        write_lines(out / f"wer_{each.lm:g}_{each.penalty}", wer.summary(references, found))
    chosen = weights or steadiest(options, rates, usual, sum(map(len, references.values())))
    hypotheses = by_weights[chosen]
    details = out / "scoring_kaldi"
    errors = wer.errors_by_utterance(references, hypotheses)
    total = sum(errors.values(), wer.Errors())
    figures = error_figures(references, hypotheses)
    interval = figures["interval"]
    characters = wer.as_characters(references), wer.as_characters(hypotheses)
    write_lines(details / "best_wer", [f"{total} wer_{chosen.lm:g}_{chosen.penalty}"])
    write_lines(out / f"cer_{chosen.lm:g}_{chosen.penalty}", wer.summary(*characters))
    write_table(details / "test_filt.txt", {key: " ".join(words) for key, words in references.items()})
    write_table(
        details / f"penalty_{chosen.penalty}" / f"{chosen.lm:g}.txt", {k: " ".join(w) for k, w in hypotheses.items()}
    )
    _write_details(details / "wer_details", data, references, hypotheses, errors)
    write_lines(
        details / "wer_details" / "wer_bootci",
        [f"%WER {total.rate:.2f} 95% interval [ {interval[0]:.2f}, {interval[1]:.2f} ]"],
    )
    result = {
        **figures,
        "oov": round(100 * _count_unknown(references, lang, decoded) / max(total.words, 1), 2),
        "lm_weight": chosen.lm,
        "insertion_penalty": chosen.penalty,
        "wer_if_tuned_on_test": round(min(rates.values()), 2),
    }
    write_json(out / "result.json", result)
    return result


def error_figures(references: Hypotheses, hypotheses: Hypotheses) -> dict[str, Any]:
    interval = wer.bootstrap_interval(wer.errors_by_utterance(references, hypotheses).values())
    return {**wer.error_rates(references, hypotheses), "interval": [round(bound, 2) for bound in interval]}


def tuned_weights(decoded: Path) -> Weights:
    """Those that a decode directory was scored at."""
    result = read_json(decoded / "result.json")
    return Weights(result["lm_weight"], result["insertion_penalty"])


def scored_words(decoded: Path) -> tuple[Hypotheses, Hypotheses]:
    """What was said and what was heard, in a scored decode directory."""
    details = decoded / "scoring_kaldi"
    best = next(details.glob("penalty_*/*.txt"), None)
    if best is None:
        raise TickerAsrError(f"{decoded}: has not been scored. Run the stage that makes it, or steps/score.py.")
    said, heard = map(read_table, (details / "test_filt.txt", best))
    return {key: text.split() for key, text in said.items()}, {key: text.split() for key, text in heard.items()}


def _count_unknown(references: Hypotheses, lang: Lang, decoded: Path) -> int:
    """The words that the lexicon can't spell. After lexicon adaptation, each utterance has a lexicon of its own."""
    if (decoded / "vocabularies.gz").exists():
        own = {key: set(words.split()) for key, words in read_table(decoded / "vocabularies.gz").items()}
        return sum(word not in own.get(key, ()) for key, words in references.items() for word in words)
    unlisted = [word for words in references.values() for word in words if word not in lang.word_ids]
    return sum(cheapest_split(word, lang.word_ids.get) is None for word in unlisted)


def _sweep(path: Path, lang: Lang, grid: Sequence[Weights]) -> dict[str, list[list[str]]]:
    return {
        key: [spoken(lang.words[word] for word in words) for words in sweep(lattice, grid)]
        for key, lattice in read_lattices(path)
    }


def steadiest(options: ScoreOptions, rates: Mapping[Weights, float], usual: Weights | None, words: int) -> Weights:
    """The bottom of the smoothed error surface. On a small set the raw minimum is mostly luck."""
    surface = np.array([rates[each] for each in options.grid]).reshape(-1, len(options.word_ins_penalty))
    smooth = blurred(blurred(surface, 1.5).T, 0.5).T.ravel()
    if usual:
        lm, penalty = np.array(options.grid).T
        distances = (np.log(lm / usual.lm) / _LM_SPREAD) ** 2 + ((penalty - usual.penalty) / _PENALTY_SPREAD) ** 2
        smooth = smooth + 100 * _ERRORS_SAVED * distances / max(words, 1)
    central = np.abs(np.arange(len(smooth)) - len(smooth) / 2)
    return options.grid[int(np.argmin(smooth + 1e-6 * central))]


def _write_details(
    folder: Path, data: DataDir, references: Hypotheses, hypotheses: Hypotheses, errors: Mapping[str, wer.Errors]
) -> None:
    lines = []
    for key, words in references.items():
        pairs = wer.line_up(words, hypotheses.get(key, []))
        marks = ["C" if a == b else "I" if a == wer.GAP else "D" if b == wer.GAP else "S" for a, b in pairs]
        rows = {"ref": [a for a, _ in pairs], "hyp": [b for _, b in pairs], "op ": marks}
        widths = [max(map(len, pair)) for pair in pairs]
        lines += [f"{key} {name} {' '.join(map(str.center, row, widths))}".rstrip() for name, row in rows.items()]
    write_lines(folder / "per_utt", lines)
    by_speaker = {name: sum((errors[u.id] for u in group), wer.Errors()) for name, group in data.by_speaker().items()}
    write_table(folder / "per_spk", by_speaker)
    confusions = wer.confusions(references, hypotheses).most_common()
    kinds = [
        "insertion" if a == wer.GAP else "deletion" if b == wer.GAP else "substitution" for (a, b), _ in confusions
    ]
    write_lines(folder / "ops", (f"{kind} {a} {b} {n}" for kind, ((a, b), n) in zip(kinds, confusions, strict=True)))
