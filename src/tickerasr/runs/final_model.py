"""From a GMM system to model/: the network, the vocabulary, rescoring and self-training.

Each choice is made on data/dev. docs/network.md explains them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tickerasr.files import read_json, read_lines
from tickerasr.progress import say
from tickerasr.runs.work import Work, has_speech
from tickerasr.speech.nnet.system import WEIGHTS
from tickerasr.speech.recognition.scoring import badness, chance_of_gain, letter_errors_by_utterance

_NETWORK = "nnet"
_SELF_TRAINED = "nnet_self"
_SURE = 0.8  # of the resampled development sets, on which self-training must mend letters


class Lm(NamedTuple):
    """That of data/lang_NAME."""

    name: str
    rescoring: Path | None = None

    @property
    def decode_name(self) -> str:
        return f"{self.name}_rescored" if self.rescoring else self.name


class Final(NamedTuple):
    rows: dict[str, Path]  # for results.json, each with its scored directory
    in_model: str


def has_helped(before: Path, after: Path) -> bool:
    """Of two scored decode directories. Two networks differ by chance too, so a small gain shows nothing."""
    old, new = (badness(read_json(folder / "result.json")) for folder in (before, after))
    return new < old and chance_of_gain(*map(letter_errors_by_utterance, (before, after))) >= _SURE


@dataclass(frozen=True)
class Finisher:
    work: Work
    gmm: str  # the best system so far, which has been tuned with the `base` LM
    base: str
    aligner: Path  # the GMM system that the network learns from
    train_lang: Path  # and its lang directory
    lanes: int = 1
    encoder: Path | None = None
    untranscribed: Path | None = None  # a data directory
    fixed_lm: Lm | None = None  # in place of a vocabulary that is chosen here
    has_test: bool = True  # without one, the rows are those of data/dev
    dev_in_lm: bool = False
    lexicon_options: Sequence[str] = ()  # for utils/prepare_dict.py
    vocabulary_options: Sequence[str] = ()  # for utils/choose_vocabulary.py

    def __call__(self, out: Path) -> Final:
        rows: dict[str, Path] = {}
        base = Lm(self.base)
        winner = self.gmm
        lm = gmm_lm = self._best_lm(self.gmm)
        if self._train(self.work.data / "train", self.train_lang, _NETWORK):
            lm = self._best_lm(_NETWORK)
            if lm.name != base.name:
                rows["nnet_same_lm"] = self._evaluate(_NETWORK, base)
            if lm.rescoring:
                rows["nnet_first_pass"] = self._evaluate(_NETWORK, Lm(lm.name))
            rows[_NETWORK] = self._evaluate(_NETWORK, lm)
            network = _NETWORK
            if self._self_train(lm):
                rows[_SELF_TRAINED] = self._evaluate(_SELF_TRAINED, lm)
                network = self._better_network(lm)
            # Each as it would be delivered: under an LM that lacks many words, the worse system may well win.
            rivals = self._decoded(self.gmm, gmm_lm, "dev"), self._decoded(network, lm, "dev")
            winner = self.work.run("utils/choose_system.py", *rivals)
        in_model = winner
        if winner == self.gmm:
            lm = gmm_lm
            if lm != base:
                in_model = f"{winner}_final"
                rows[in_model] = self._evaluate(winner, lm)
        rescoring = [f"--rescoring={lm.rescoring}"] if lm.rescoring else []
        parts = self._lang(lm), self._graph(winner, lm), self._decoded(winner, lm, "dev")
        self.work.in_language(
            "steps/make_model.py", f"--dev-in-lm={str(self.dev_in_lm).lower()}", *rescoring, *parts, out
        )
        return Final(rows, in_model)

    def _train(self, data: Path, lang: Path, name: str) -> bool:
        """False if there is too little speech for a network."""
        options = self.work.encode(self.encoder, data, *(self.work.data / part for part in self._parts))
        self.work.run("steps/train_nnet.py", *options, data, lang, self.aligner, self.work.exp / name)
        return (self.work.exp / name / WEIGHTS).exists()

    def _best_lm(self, model: str) -> Lm:
        work = self.work
        if self.fixed_lm:
            self._tune(model, self.fixed_lm)
            return self.fixed_lm
        folders = (work.data / name for name in ("train", "dev", "dict", "vocabulary"))
        work.in_language("utils/choose_vocabulary.py", *self.vocabulary_options, *folders)
        kinds = list(read_lines(work.data / "vocabulary" / "kinds"))

        def prepare(kind: str) -> None:
            self._make_graph(model, self._open_lm(kind))

        work.side_by_side(prepare, kinds, self.lanes)
        lms = [self._lm_in(work.data / f"lm_open_{kind}") for kind in kinds]
        scores = {lm: badness(read_json(self._tune(model, lm) / "result.json")) for lm in lms}
        return min(reversed(lms), key=scores.__getitem__)

    def _open_lm(self, kind: str) -> Lm:
        work = self.work
        folder, dictionary = (work.data / f"{prefix}_open_{kind}" for prefix in ("lm", "dict"))
        work.in_language("utils/train_open_lm.py", work.data / "vocabulary", kind, folder)
        lm = self._lm_in(folder)
        work.in_language("utils/prepare_dict.py", "--words", folder / "vocab.txt", *self.lexicon_options, dictionary)
        work.run("utils/prepare_lang.py", "--lm", folder / "lm.arpa.gz", dictionary, self._lang(lm))
        return lm

    @staticmethod
    def _lm_in(folder: Path) -> Lm:
        return Lm(folder.name.removeprefix("lm_"), folder / "rescoring" if (folder / "rescoring").is_dir() else None)

    def _self_train(self, lm: Lm) -> bool:
        """Train again, with what the network hears in untranscribed speech. False if that is too little."""
        work = self.work
        if not self.untranscribed or not has_speech(self.untranscribed):
            return False
        work.run("steps/make_mfcc.py", self.untranscribed)
        work.encode(self.encoder, self.untranscribed)
        graph = self._graph(_NETWORK, lm)
        heard = self._decoded(_NETWORK, Lm(lm.name), "untranscribed")
        labelled, both, lang = (work.data / name for name in ("self_labelled", "train_self", "lang_self"))
        work.run("steps/decode.py", graph, self.untranscribed, heard)
        weights = "--weights-from", self._decoded(_NETWORK, Lm(lm.name), "dev")
        work.run("steps/label_speech.py", *weights, self.untranscribed, graph, heard, work.data / "train", labelled)
        if not has_speech(labelled):
            return False
        work.run("utils/combine_data.py", work.data / "train", labelled, both)
        work.run("steps/make_mfcc.py", both)
        work.in_language("utils/lang_like.py", "--data", both, self._lang(lm), lang)
        return self._train(both, lang, _SELF_TRAINED)

    def _better_network(self, lm: Lm) -> str:
        decoded = [self._decoded(name, lm, "dev") for name in (_NETWORK, _SELF_TRAINED)]
        results = [read_json(folder / "result.json") for folder in decoded]
        before, after = (f"{result['wer']:.1f}% WER and {result['cer']:.1f}% CER" for result in results)
        is_better = has_helped(*decoded)
        verdict = "so it is kept" if is_better else "which is no sure gain, so it is left out"
        say(f"Untranscribed speech takes the development set from {before} to {after}, {verdict}.")
        return _SELF_TRAINED if is_better else _NETWORK

    @property
    def _parts(self) -> tuple[str, ...]:
        return ("dev", "test") if self.has_test else ("dev",)

    def _lang(self, lm: Lm) -> Path:
        return self.work.data / f"lang_{lm.name}"

    def _graph(self, model: str, lm: Lm) -> Path:
        return self.work.exp / model / f"graph_{lm.name}"

    def _decoded(self, model: str, lm: Lm, part: str) -> Path:
        return self.work.exp / model / f"decode_{lm.decode_name}_{part}"

    def _make_graph(self, model: str, lm: Lm) -> None:
        self.work.run("steps/mkgraph.py", self._lang(lm), self.work.exp / model, self._graph(model, lm))

    def _tune(self, model: str, lm: Lm) -> Path:
        self._make_graph(model, lm)
        return self._score(model, lm, "dev")

    def _evaluate(self, model: str, lm: Lm) -> Path:
        tuned = self._tune(model, lm)
        return self._score(model, lm, "test") if self.has_test else tuned

    def _score(self, model: str, lm: Lm, part: str) -> Path:
        """Decode, rescore if the LM has a larger one, and score with the weights that data/dev chooses."""
        work = self.work
        graph = self._graph(model, lm)
        out = self._decoded(model, lm, part)
        if lm.rescoring:
            first_pass = self._score(model, Lm(lm.name), part)
            work.in_language("steps/rescore.py", self._lang(lm), lm.rescoring, first_pass, out)
        else:
            work.run("steps/decode.py", graph, work.data / part, out)
        weights = [] if part == "dev" else ["--weights-from", self._decoded(model, lm, "dev")]
        work.run("steps/score.py", *weights, work.data / part, graph, out)
        return out
