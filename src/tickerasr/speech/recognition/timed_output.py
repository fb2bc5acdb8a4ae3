"""Words on their recording's clock, from a data directory's transcripts or from its lattices."""

from collections.abc import Iterator
from pathlib import Path

from tickerasr.files import write_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.kaldi.hmm import passes
from tickerasr.kaldi.hmm.kaldi_split import split_as_kaldi
from tickerasr.kaldi.hmm.shard import make_shards
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.paths import n_best
from tickerasr.kaldi.lattice.timing import WordTimer, join_subwords
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.acoustic import read_model
from tickerasr.speech.recognition.decode import lattices_in
from tickerasr.speech.recognition.scoring import tuned_weights
from tickerasr.timed.words import ctm_lines
from tickerasr.work.step import Step

_BEAMS = (10.0, 40.0)  # the second is for a retry


def align_data(
    data: Path, lang: Path, model: Path, out: Path, compute: Compute, beams: tuple[float, ...] = _BEAMS
) -> None:
    """Write ali.N.gz beside a copy of the model, as Kaldi does, and a ctm."""
    step = Step(out, [data, lang, *system_files(model)], [beams, compute.choice.name], method="align")
    if step.is_current():
        return
    speech = DataDir.read(data, need=("text", "feats.scp"))
    system = System.read(model)
    own = Lang(lang.absolute())
    timer = WordTimer(system.transitions, own)
    shift = MfccOptions.of_data(data).seconds_per_frame
    with step.building() as draft:
        shards = make_shards(speech, draft, compute.jobs.nj)
        work = [(shard, system, own, beams, compute) for shard in shards]
        done = compute.jobs.run(passes.align, work, draft / "log" / "align")
        lines: list[str] = []
        for shard in shards:
            alignments = shard.read_alignments()
            for u in (utterance for utterance in shard.data if utterance.id in alignments):
                words = timer.forced(u.words, alignments[u.id])
                lines += ctm_lines(u.recording, (word.at(u.start, shift) for word in words))
        split_as_kaldi(draft, speech)
        write_lines(draft / "ctm", lines)
        system.write(draft)
        write_symbols(draft / "phones.txt", own.phones)
    say(f"{out}: {sum(done)} of {len(speech)} utterances aligned")


def lattice_ctm(data: Path, graph: Path, decoded: Path, *, every_word: bool) -> Iterator[str]:
    """Of the best paths of a scored decode directory, or else of `every_word` in its lattices."""
    weights = tuned_weights(decoded)
    model = read_model(decoded.absolute().parent)
    timer = WordTimer(model.transitions, Lang(graph))
    utterances = {u.id: u for u in DataDir.read(data)}
    shift = MfccOptions.of_data(data).seconds_per_frame * model.stride
    for key, lattice in lattices_in(decoded):
        words = (timer.word_posteriors if every_word else timer.best_words)(lattice, weights)
        yield from ctm_lines(utterances[key].recording, (word.at(utterances[key].start, shift) for word in words))


def n_best_lines(graph: Path, decoded: Path, count: int) -> Iterator[str]:
    weights = tuned_weights(decoded)
    symbols = Lang(graph).words
    for key, lattice in lattices_in(decoded):
        for rank, (cost, words) in enumerate(n_best(lattice, weights, count), 1):
            yield " ".join([f"{key}-{rank} {cost:.3f}", *join_subwords(symbols[word] for word in words)])
