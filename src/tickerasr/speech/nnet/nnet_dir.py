"""The steps that train the acoustic network, and that join several into one model."""

import shutil
from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.basis import origin_of, training_basis
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.kaldi.formats.tables import write_symbols
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.progress import say
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.encoder.spec import SPEC_FILE
from tickerasr.speech.encoder.store import ENCODED, Encodings
from tickerasr.speech.nnet.options import NnetOptions
from tickerasr.speech.nnet.start import Start
from tickerasr.speech.nnet.system import PARTNERS, WEIGHTS
from tickerasr.speech.nnet.train import train_network
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step, digest

_OVER_AN_ENCODER = 0.25  # of --min-minutes
_REHEARSED = 4.0  # times the added speech
_REHEARSED_WEIGHT = 0.4


def minutes_in(data: Path) -> float:
    frames = sum(utterance.num_frames for utterance in DataDir.read(data, need=("feats.scp",)))
    return frames * MfccOptions.of_data(data).seconds_per_frame / 60


def suffices_for_a_network(data: Path, options: NnetOptions, over_encoder: bool) -> bool:
    return minutes_in(data) >= options.min_minutes * (_OVER_AN_ENCODER if over_encoder else 1)


class Member(NamedTuple):
    """One of several networks whose scores are to be averaged."""

    number: int = 0  # which seeds it
    listing: str = ENCODED  # of the rows that it hears, in a data directory
    leader: Path | None = None  # the first, whose units it shares


def member_folder(joined: Path, number: int) -> Path:
    return joined.with_name(f"{joined.name}_member{number}")


def train_nnet(
    data: Path,
    lang: Path,
    aligner: Path,
    out: Path,
    options: NnetOptions,
    compute: Compute,
    *,
    encoded: bool,
    start: Path | None = None,
    member: Member | None = None,
    unsized: object = None,
) -> None:
    """On the alignments of a GMM system. With too little speech, `out` is left with no model.

    `start` is a network from the same system and lang, which then learns on. `unsized` is what the `options` were made
    of, before they were suited to this amount of speech. With that, `out` itself learns on from added recordings.
    """
    number, listing, leader = member or Member()
    encodings = Encodings.needed_of(data, listing) if encoded else None
    inputs = [data, lang, *system_files(aligner), data / listing if encoded else None]
    inputs += [earlier / WEIGHTS for earlier in (start, leader) if earlier]
    chosen = {name: value for name, value in asdict(options).items() if name != "num_jobs"}  # as --nj is none
    settings = [chosen, compute.choice.name, number]
    speech = DataDir.read(data, need=("text", "wav.scp", "feats.scp"))
    shared = [*system_files(aligner), data / "mfcc.conf"]
    forebears = [origin_of(start), origin_of(leader), encodings and encodings.encoder.key, VERSIONS["train_nnet"]]
    alike = [*map(digest, shared), unsized, *settings[1:], *forebears]
    basis = training_basis(speech if unsized else DataDir([]), lang, alike)
    growth = basis.grown_from(out)
    step = Step(out, inputs, [*settings, *(growth.marks if growth else ())], method="train_nnet")
    if growth and not growth.added:
        step.keep()
        return
    if step.is_current():
        return
    if not suffices_for_a_network(data, options, encoded):
        with step.building():
            say(f"{out}: no network, as there is less speech than --min-minutes in nnet.conf.")
        return
    mfcc = MfccOptions.of_data(data)
    own = Lang(lang.absolute())
    system = System.read(aligner)
    if system.transitions.topology.to_bytes() != own.topology.to_bytes():
        raise TickerAsrError(f"{lang}: its phones or topology aren't those of {aligner}. Use its lang.")
    if growth:
        speech, start, basis = _rehearsal(speech, growth.added), out, growth.basis
        say(f"{out}: learns on from {len(growth.added)} added recordings")
    begun = Start.read(start) if start else replace(Start.read(leader), weights={}) if leader else None
    with step.resumable() as scratch, step.building() as draft:
        history = train_network(speech, own, system, mfcc, options, scratch, draft, compute, encodings, begun, number)
        write_json(draft / "history.json", history)
        write_symbols(draft / "phones.txt", own.phones)
        mfcc.write(draft / "mfcc.conf")
        basis.write(draft)
    compute.jobs.release()  # of the process that holds JAX


def _rehearsal(data: DataDir, added: Collection[str]) -> DataDir:
    """The added recordings, and enough of the others for the network not to forget them."""
    new = data.subset(u for u in data if u.recording in added)
    old = spread([u for u in data if u.recording not in added], _REHEARSED * new.duration)
    lighter = (replace(utterance, weight=utterance.weight * _REHEARSED_WEIGHT) for utterance in old)
    return data.subset(sorted([*new, *lighter], key=lambda utterance: utterance.id))


def join_networks(members: Sequence[Path], out: Path) -> None:
    """They are all over encoders, and have the same units."""
    step = Step(out, members, method="join_networks")
    if not step.is_current():
        with step.building() as draft:
            shutil.copytree(members[0], draft, ignore=shutil.ignore_patterns(".*", "log"), dirs_exist_ok=True)
            for number, member in enumerate(members[1:], 1):
                (draft / PARTNERS / str(number)).mkdir(parents=True)
                for name in (WEIGHTS, SPEC_FILE):
                    shutil.copyfile(member / name, draft / PARTNERS / str(number) / name)
