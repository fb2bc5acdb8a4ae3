"""Vocal tract length normalisation: each speaker's warp, by a search (Lee and Rose 1996; Scheytt 1997, chapter 5)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, Utterance
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.hmm.gaussians import Aligned, expect
from tickerasr.kaldi.hmm.passes import silence_pdfs
from tickerasr.kaldi.hmm.system import System, system_files
from tickerasr.kaldi.lattice.paths import Weights
from tickerasr.progress import say
from tickerasr.settings import Settings, setting
from tickerasr.speech.audio.features import compute_features, sounds
from tickerasr.speech.audio.mfcc import MfccOptions, cmvn_stats
from tickerasr.speech.audio.spectra import Spectra
from tickerasr.speech.recognition.decode import hypotheses_in, lattice_paths
from tickerasr.work.step import Step


@dataclass(frozen=True)
class VtlnOptions(Settings):
    conf = "vtln"
    min_warp: float = setting(0.86, 0.7, 1)
    max_warp: float = setting(1.16, 1, 1.3)
    warp_step: float = setting(0.02, 0.001)
    max_seconds: float = setting(60.0, 1)


@dataclass(frozen=True)
class WarpedMfcc:
    options: MfccOptions
    warps: Mapping[str, float]  # by speaker

    def __call__(self, utterance: Utterance, samples: np.ndarray) -> np.ndarray:
        return Spectra.of(samples, self.options).mfcc(self.warps[utterance.speaker])


def warp_features(
    folder: Path, lang: Path, model: Path, hypotheses: Path | None, options: VtlnOptions, out: Path, compute: Compute
) -> None:
    """Copy a data directory with warped features. The words are its own, or those of a decode directory."""
    inputs = [folder, lang, *system_files(model), *(lattice_paths(hypotheses) if hypotheses else ())]
    step = Step(out, inputs, [options, compute.choice.name], method="warp_features")
    if step.is_current():
        return
    own = Lang(lang.absolute())
    data = heard = DataDir.read(folder, need=("wav.scp", "feats.scp"))
    if hypotheses:
        words = hypotheses_in(hypotheses, own, Weights())
        heard = data.subset(replace(utterance, text=" ".join(words.get(utterance.id, ()))) for utterance in data)
    mfcc = MfccOptions.of_data(folder)
    speakers = list(heard.by_speaker().values())
    count = min(compute.jobs.nj, len(speakers))
    parts = (heard.subset(u for group in speakers[at::count] for u in group) for at in range(count))
    with step.building() as draft:
        work = [(part, System.read(model), own, mfcc, options, compute) for part in parts]
        found = compute.jobs.run(search_warps, work, draft / "log" / "search")
        warps = {name: warp for part in found for name, warp in part.items()}
        compute_features(data, mfcc, draft, out, compute.jobs, WarpedMfcc(mfcc, warps)).write(draft)
        write_table(draft / "spk2warp", warps)
        mfcc.write(draft / "mfcc.conf")
    say(f"{out}: warps from {min(warps.values())} to {max(warps.values())}")


def search_warps(
    data: DataDir, system: System, lang: Lang, mfcc: MfccOptions, options: VtlnOptions, compute: Compute
) -> dict[str, float]:
    """The warp under which each speaker's words, true or recognised, are likeliest."""
    model = system.unadapted or system.model
    warps = np.arange(options.min_warp, options.max_warp + 1e-6, options.warp_step).round(3).tolist()
    silence = silence_pdfs(system.transitions, lang)
    chosen = {}
    for speaker, utterances in data.by_speaker().items():
        some = utterances[: int(np.searchsorted(np.cumsum([u.duration for u in utterances]), options.max_seconds)) + 1]
        heard = [(u, Spectra.of(samples, mfcc)) for u, samples in sounds(data.subset(some), mfcc.sample_frequency)]
        plain = _normalised(system, [spectra.mfcc(1.0) for _, spectra in heard])
        found = [
            compute.engine.align(model, system.tree, lang, lang.encode(utterance.words), frames, (10.0, 40.0))
            for (utterance, _), frames in zip(heard, plain, strict=True)
        ]
        usable = [at for at, tids in enumerate(found) if tids is not None]
        if not usable:
            chosen[speaker] = 1.0
            continue
        pdfs = system.transitions.ids.pdf[np.concatenate([tids for tids in found if tids is not None])]
        scores = []
        for warp in warps:
            features = _normalised(system, [spectra.mfcc(warp) for _, spectra in heard])
            aligned = Aligned(np.vstack([features[at] for at in usable]), pdfs, 1.0 * ~np.isin(pdfs, silence))
            scores.append(expect(model.gmms, aligned).stats.log_likelihood)
        chosen[speaker] = warps[int(np.argmax(scores))]
    return chosen


def _normalised(system: System, raw: list[np.ndarray]) -> list[np.ndarray]:
    cmvn = cmvn_stats(np.vstack(raw))
    return [system.frontend(frames, cmvn) if len(frames) else np.zeros((0, system.gmms.dim)) for frames in raw]
