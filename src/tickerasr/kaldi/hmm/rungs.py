"""The step that trains one rung of the ladder of GMM systems."""

import shutil
from pathlib import Path

from tickerasr.files import read_json, read_lines
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.basis import training_basis
from tickerasr.kaldi.formats.datadir import DataDir
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.subsets import spread
from tickerasr.kaldi.formats.tables import read_symbols
from tickerasr.kaldi.hmm.kaldi_split import split_as_kaldi
from tickerasr.kaldi.hmm.schedule import Schedule
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.hmm.train import train
from tickerasr.kaldi.hmm.transfer import borrowed_system, read_phone_map
from tickerasr.progress import is_watched, say, warn_about
from tickerasr.versions import VERSIONS
from tickerasr.work.step import Step, digest

_USUALLY_UNALIGNED = 0.01  # of a harvest's utterances. Only `unaligned` names so few


def train_gmm(
    schedule: Schedule,
    data: Path,
    lang: Path,
    out: Path,
    compute: Compute,
    *,
    source: Path | None = None,
    phone_map: Path | None = None,
    max_minutes: int | None = None,
) -> None:
    """From the alignments of the `source` model, or else flat. One of another language needs a `phone_map`."""
    whole = DataDir.read(data, need=("text", "feats.scp"))
    part = whole.subset(spread(whole.utterances, 60 * max_minutes)) if max_minutes else whole
    limit = [max_minutes] if len(part) < len(whole) else []
    inputs = [data, lang, phone_map, *(system_files(source) if source else ())]
    settings = [schedule.conf, schedule, compute.choice.name, *limit]
    shared = [*filter(None, [phone_map]), data / "mfcc.conf"]
    shared += system_files(source) if source else []
    basis = training_basis(
        whole, lang, [*map(digest, shared), schedule, max_minutes, compute.choice.name, VERSIONS["train_gmm"]]
    )
    if growth := basis.grown_from(out):
        Step(out, inputs, [*settings, *growth.marks], method="train_gmm").keep()
        return
    step = Step(out, inputs, settings, method="train_gmm")
    if step.is_current():
        return
    own = Lang(lang.absolute())
    start = System.read(source) if source else None
    if source and start and phone_map:
        phones = read_symbols(source / "phones.txt")
        start = borrowed_system(start, phones, read_phone_map(phone_map, own, phones), own)
    with step.building() as draft:
        system = train(part, own, schedule, draft, compute, start)
        split_as_kaldi(draft, part)
        basis.write(draft)
        if (data / "mfcc.conf").exists():
            shutil.copyfile(data / "mfcc.conf", draft / "mfcc.conf")
    unaligned = list(read_lines(out / "unaligned"))
    if len(unaligned) > _USUALLY_UNALIGNED * len(part) or not is_watched():
        warn_about(unaligned, "utterances don't align and were left out", out / "unaligned")
    likelihood = read_json(out / "history.json")[-1]["log_likelihood"]
    say(f"{out}: {system.gmms.num_pdfs} pdfs, {len(system.gmms.weights)} Gaussians, log likelihood {likelihood}")
