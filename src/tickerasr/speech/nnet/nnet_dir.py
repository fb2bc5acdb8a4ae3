"""The steps that train the acoustic network, and that join several into one model."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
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
from tickerasr.work.step import Step

_OVER_AN_ENCODER = 0.25  # of --min-minutes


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
) -> None:
    """On the alignments of a GMM system. With too little speech, `out` is left with no model.

    `start` is a network from the same system and lang, which then learns on.
    """
    number, listing, leader = member or Member()
    encodings = Encodings.needed_of(data, listing) if encoded else None
    inputs = [data, lang, *system_files(aligner), data / listing if encoded else None]
    inputs += [earlier / WEIGHTS for earlier in (start, leader) if earlier]
    step = Step(out, inputs, [options, compute.choice.name, number], method="train_nnet")
    if step.is_current():
        return
    if not suffices_for_a_network(data, options, encoded):
        with step.building():
            say(f"{out}: no network, as there is less speech than --min-minutes in nnet.conf.")
        return
    speech = DataDir.read(data, need=("text", "wav.scp", "feats.scp"))
    mfcc = MfccOptions.of_data(data)
    own = Lang(lang.absolute())
    system = System.read(aligner)
    if system.transitions.topology.to_bytes() != own.topology.to_bytes():
        raise TickerAsrError(f"{lang}: its phones or topology aren't those of {aligner}. Use its lang.")
    with step.resumable() as scratch, step.building() as draft:
        begun = Start.read(start) if start else replace(Start.read(leader), weights={}) if leader else None
        history = train_network(speech, own, system, mfcc, options, scratch, draft, compute, encodings, begun, number)
        write_json(draft / "history.json", history)
        write_symbols(draft / "phones.txt", own.phones)
        mfcc.write(draft / "mfcc.conf")
    compute.jobs.release()  # of the process that holds JAX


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
