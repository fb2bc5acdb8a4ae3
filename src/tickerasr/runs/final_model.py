"""From aligned speech and its LMs to model/: the network, self-training, and the choice of what is delivered.

Each choice is made on data/dev. docs/network.md explains them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.formats.datadir import has_speech
from tickerasr.kaldi.formats.subsets import combine_data
from tickerasr.languages.language import Language
from tickerasr.languages.lm.rescore import has_whole_words
from tickerasr.languages.lm.vocabulary_dir import relearn_rescoring
from tickerasr.progress import say, warn
from tickerasr.runs.effort import Effort
from tickerasr.runs.model_dir import make_model
from tickerasr.runs.rows import Rows
from tickerasr.runs.self_training import label_speech
from tickerasr.speech.audio.features import make_mfcc
from tickerasr.speech.encoder.store import ENCODED, ENCODED_AGAIN, encode_data
from tickerasr.speech.nnet.nnet_dir import (
    Member,
    join_networks,
    member_folder,
    minutes_in,
    suffices_for_a_network,
    train_nnet,
)
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.recognition.choosing import badness, choose, is_surely_better
from tickerasr.speech.recognition.evaluation import Evaluator, Trial
from tickerasr.speech.recognition.lang_dir import Lm, lang_like


class Gmm(NamedTuple):
    """The GMM system that rivals the network."""

    model: Path
    measured_with: Lm | None = None  # if the recipe has a row of it already


@dataclass(frozen=True)
class Finisher:
    work: Path
    language: Language
    held_out: Evaluator
    lms: Sequence[Lm]  # that model/ may be given
    aligner: Path  # the GMM system that the network learns from
    train_lang: Path  # and its lang directory
    encoder: Path | None = None
    untranscribed: Path | None = None  # a data directory
    dev_in_lm: bool = False
    effort: Effort | None = None  # with none, there is one network as conf/nnet.conf has it
    second_encoder: Path | None = None

    def __call__(self, gmm: Gmm | None) -> Rows:
        """Write model/, and return the rows that were measured on the way."""
        trials, name = self.choose(gmm)
        scored = self.held_out.evaluate(trials.values())
        self.deliver(trials[name])
        return Rows({row: scored[trial] for row, trial in trials.items()}, name)

    def choose(self, gmm: Gmm | None) -> tuple[dict[str, Trial], str]:
        """The systems that deserve a row of the results, and the name of the best."""
        trials: dict[str, Trial] = {}
        rivals: dict[str, Trial] = {}
        network = self._train(self._data / "train", self.train_lang, "nnet")
        if network:
            best = self._with_best_lm(network)
            if gmm and gmm.measured_with and gmm.measured_with.lang != best.lm.lang:
                trials["nnet_same_lm"] = Trial(network, gmm.measured_with)
            if best.lm.rescoring:
                trials["nnet_first_pass"] = best.first_pass
            trials["nnet"] = best
            second = self._self_trained(best)
            if second:
                trials["nnet_self"] = second
                best = self._better_network(best, second)
            rivals[best.model.name] = best
        if gmm:
            # As it would be delivered: under an LM that lacks many words, the worse system may well win.
            best = self._with_best_lm(gmm.model)
            rivals[gmm.model.name + ("" if best.lm == gmm.measured_with else "_final")] = best
        if not rivals:
            raise TickerAsrError(f"{self._data / 'train'}: has too little speech for a network. Name a GMM system.")
        name = _winner(rivals)
        return trials | {name: rivals[name]}, name

    def deliver(self, kept: Trial, everything: Path | None = None, voices: Path | None = None) -> None:
        """Write model/. A network first learns on from `everything`, and so does its LM of whole words."""
        lm, system = kept.lm, None
        if everything:
            make_mfcc(everything, self.held_out.compute.jobs)
            system = self._train(everything, self.train_lang, "nnet_all", kept.model)
            if lm.rescoring and has_whole_words(lm.rescoring):
                relearn_rescoring(self._data / "vocabulary", lm.rescoring, everything, self._data / "rescoring_all")
                lm = lm._replace(rescoring=self._data / "rescoring_all")
        parts = lm, kept.graph, kept.decoded("dev")
        make_model(*parts, self.language, self.work / "model", dev_in_lm=self.dev_in_lm, system=system, voices=voices)

    @property
    def _data(self) -> Path:
        return self.work / "data"

    def _train(self, data: Path, lang: Path, name: str, start: Path | None = None) -> Path | None:
        """None if there is too little speech for a network."""
        options = NnetOptions.load()
        is_enough = suffices_for_a_network(data, options, bool(self.encoder))
        if is_enough:
            self.encode(data, self.held_out.dev, self.held_out.test)
        out = self.work / "exp" / name
        encoded = is_enough and bool(self.encoder)
        unsized = replace(options, num_jobs=0), self.effort and self.effort.factor(encoded)
        options = self.effort.sized(options, minutes_in(data), encoded) if self.effort else options
        compute = self.held_out.compute
        train = partial(train_nnet, data, lang, self.aligner, options=options, compute=compute, unsized=unsized)
        listings = [each for each in self._encoders for _ in range(self.effort.networks if self.effort else 1)]
        if encoded and len(listings) > 1:
            members = [member_folder(out, at) for at in range(len(listings))]
            for at, listing in enumerate(listings):
                member = Member(at, listing, members[0] if at else None)
                train(members[at], encoded=True, start=start and member_folder(start, at), member=member)
            join_networks(members, out)
        else:
            train(out, encoded=encoded, start=start)
        return out if is_enough else None

    @property
    def _encoders(self) -> dict[str, Path]:
        """By the names of their listings."""
        return {name: each for name, each in ((ENCODED, self.encoder), (ENCODED_AGAIN, self.second_encoder)) if each}

    def encode(self, *folders: Path | None) -> None:
        for listing, encoder in self._encoders.items():
            for data in filter(None, folders):
                encode_data(encoder, data, self.work / "encoded", self.held_out.compute.jobs, listing)

    def _with_best_lm(self, model: Path) -> Trial:
        return choose(self.held_out.tune(Trial(model, lm) for lm in self.lms))

    def _self_trained(self, first: Trial) -> Trial | None:
        """A second network, which also learns what the first hears in untranscribed speech, if that is enough."""
        if not self.untranscribed or not has_speech(self.untranscribed):
            return None
        compute = self.held_out.compute
        train, labelled, both, lang = (self._data / n for n in ("train", "self_labelled", "train_self", "lang_self"))
        make_mfcc(self.untranscribed, compute.jobs)
        self.encode(self.untranscribed)
        label_speech(self.untranscribed, train, first, labelled, compute)
        if not has_speech(labelled):
            return None
        combine_data([train, labelled], both)
        make_mfcc(both, compute.jobs)
        lang_like(first.lm.lang, [both], None, self.language, lang)
        network = self._train(both, lang, "nnet_self")
        return replace(first, model=network) if network else None

    def _better_network(self, first: Trial, second: Trial) -> Trial:
        """Two networks differ by chance too, so a small gain shows nothing."""
        tuned = self.held_out.tune([first, second])
        better = choose(tuned, favourite=first)
        verdict = "so it is kept" if better == second else "which is no sure gain, so it is left out"
        change = f"from {badness(tuned[first]):.1f} to {badness(tuned[second]):.1f}"
        say(f"Untranscribed speech takes the development set's WER and CER together {change}, {verdict}.")
        return better


def _winner(rivals: dict[str, Trial]) -> str:
    """Says how sure that is."""
    tuned = {name: trial.decoded("dev") for name, trial in rivals.items()}
    name = choose(tuned)
    for other in tuned.keys() - {name}:
        gain = badness(tuned[other]) - badness(tuned[name])
        verdict = f"{name} has {gain:.1f} points less of WER and CER together than {other} on the development set"
        if is_surely_better(tuned[name], tuned[other]):
            say(f"{verdict}, so it goes into the model.")
        else:
            warn(f"{verdict}, which has too little speech to tell them apart. {name} goes into the model.")
    return name
