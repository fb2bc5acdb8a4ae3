"""The paper's experiments: a bootstrap model, the baselines, and those retrained on their own reading."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from tickerasr.files import read_json, read_lines, write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.hmm.train import train
from tickerasr.kaldi.lattice.wer import count_errors
from tickerasr.languages.language import Language
from tickerasr.progress import say
from tickerasr.studies.sliding_text.clips import CONDITIONS, SvtrOptions
from tickerasr.studies.sliding_text.evaluate import decode_grid, reading_result, words_read
from tickerasr.studies.sliding_text.images import RATES, cut_images
from tickerasr.studies.sliding_text.models import OneGaussian, bootstrap, paper_graph, paper_lang
from tickerasr.work.step import Step

_ORDERS = (0, 3, 4, 5, 6, 7)  # of the character LMs; 0 is none
# The paper's rows: each model, and the orders that it is tested with.
MODELS = {"bootstrap": (0,), "baseline_5": _ORDERS, "baseline_1.25": (0, 3, 6), "semi_5": (3, 6), "semi_1.25": (3, 6)}


def run_experiments(
    work: Path, conditions: Iterable[str], language: Language, options: SvtrOptions, compute: Compute
) -> None:
    """From work/clips, write a result.json in each exp/CONDITION/MODEL/lm_ORDER."""
    _make_graphs(work, language, options.lm_ngrams, compute)
    for condition in conditions:
        cut_images(work / "clips" / condition, condition, work / "data" / condition)
        models = _Models(work, condition, options, compute)
        models.make("bootstrap")
        for rate in RATES:
            labelled = work / "data" / condition / f"train_{rate:g}"
            baseline = models.make(f"baseline_{rate:g}", work / "exp" / condition / "bootstrap", [labelled])
            models.make(f"semi_{rate:g}", baseline, [labelled, baseline / "lm_6" / "dev"])


def _make_graphs(work: Path, language: Language, size: int, compute: Compute) -> None:
    text, lang = work / "clips" / "lm.txt", work.absolute() / "data" / "lang"
    step = Step(lang, [language.path], method="svtr_graphs")
    if not step.is_current():
        with step.building() as draft:
            paper_lang(language, draft)
    stories = list(read_lines(text))
    with ExitStack() as stack:
        graphs = []
        for order in _ORDERS:
            settings = [order, size, compute.choice.name]
            step = Step(work / "exp" / f"graph_{order}", [text, lang], settings, method="svtr_graphs")
            if not step.is_current():
                graphs.append((stories, order, size, Lang(lang), stack.enter_context(step.building()), compute))
        compute.jobs.run(paper_graph, graphs, work / "exp" / "log" / "graph", "graphs")


@dataclass(frozen=True)
class _Models:
    work: Path
    condition: str
    options: SvtrOptions
    compute: Compute

    def make(self, name: str, start: Path | None = None, labelled: Sequence[Path] = ()) -> Path:
        """Train a model from the segmentation of `start`, and test it. With no start, it is the bootstrap."""
        out, lang = self.work / "exp" / self.condition / name, Lang(self.work.absolute() / "data" / "lang")
        inputs = [lang.folder, *labelled, *(system_files(start) if start else ())]
        step = Step(out, inputs, [None if start else self.condition, self.compute.choice.name], method="svtr_train")
        if not step.is_current():
            with step.building() as draft:
                if start:
                    images = [each for folder in labelled for each in DataDir.read(folder, need=("text", "feats.scp"))]
                    train(DataDir(images), lang, OneGaussian(), draft, self.compute, System.read(start))
                else:
                    bootstrap(lang, CONDITIONS[self.condition].font_size).write(draft)
        for order in MODELS[name]:
            self._test(out, lang, self.work / "exp" / f"graph_{order}", out / f"lm_{order}")
        return out

    def _test(self, model: Path, lang: Lang, graph: Path, out: Path) -> None:
        """Choose the multipliers on dev, and read the test clip with them. out/dev is labelled with its reading."""
        clips, data = self.work / "clips" / self.condition, self.work / "data" / self.condition
        settings = [self.options.multipliers, self.options.lattice_beam, self.compute.choice.name]
        step = Step(out, [data / "dev", data / "test", graph, *system_files(model)], settings, method="svtr_decode")
        if step.is_current():
            return
        reader = System.read(model), lang, graph / "HCLG.fst", self.options, self.compute
        dev = DataDir.read(data / "dev")
        truth = [row[0] for row in read_json(clips / "dev.json")]
        with step.building() as draft:
            readings = decode_grid(*reader, dev, draft / "log")
            rates = {pair: count_errors(truth, words_read(images)).rate for pair, images in readings.items()}
            best = min(rates, key=rates.__getitem__)
            DataDir([replace(image, text=" ".join(readings[best][image.id])) for image in dev]).write(draft / "dev")
            test = decode_grid(*reader, DataDir.read(data / "test"), draft / "log")[best]
            result = reading_result(clips / "test.json", words_read(test))
            on_dev = reading_result(clips / "dev.json", words_read(readings[best]))
            result |= {"dev_wer": on_dev["wer"], "dev_cer": on_dev["cer"], "duration": best[0], "grammar": best[1]}
            result["grid"] = [[*pair, round(rate, 2)] for pair, rate in rates.items()]
            write_json(draft / "result.json", result)
        figures = "WER {dev_wer:.2f} and CER {dev_cer:.2f} on dev, {wer:.2f} and {cer:.2f} on test".format_map(result)
        say(f"{out}: {figures}, with multipliers {best}")
