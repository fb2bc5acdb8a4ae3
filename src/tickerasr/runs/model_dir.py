"""The steps that write model/, and that score it as it is delivered."""

import shutil
from pathlib import Path

from tickerasr.files import write_json
from tickerasr.kaldi.engine.compute import Compute
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.lang import Lang
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.lattice import wer
from tickerasr.kaldi.lattice.timing import WordTimer
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, fill_wav, read_audio
from tickerasr.progress import say, track
from tickerasr.runs.export.model_card import write_first_card
from tickerasr.speech.recognition.acoustic import model_files, read_model
from tickerasr.speech.recognition.bundle import CARD, RESCORING, Bundle, write_bundle
from tickerasr.speech.recognition.confidence import Calibration, clues_in
from tickerasr.speech.recognition.decode import RELATIVE_COSTS, lattice_paths, lattices_in
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.speech.recognition.lang_dir import Lm
from tickerasr.speech.recognition.scoring import error_figures, scored_words, spoken, tuned_weights
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.work.outputs.scratch import scratch_sound
from tickerasr.work.step import Step


def make_model(
    lm: Lm,
    graph: Path,
    tuned: Path,
    language: Language,
    out: Path,
    *,
    dev_in_lm: bool = False,
    system: Path | None = None,
    voices: Path | None = None,
) -> None:
    """Of the system above the `tuned` decode directory, whose speech chose the weights and calibrates the confidences.

    A `system` that has learnt on from that one takes its place.
    If the LM has learnt that speech's text, it can't show how often words are right.
    """
    system = system or tuned.absolute().parent
    weights = tuned_weights(tuned)
    confs = system / "mfcc.conf", tuned / "decode.conf"
    inputs = [lm.lang, graph, *model_files(system), *confs, language.path, lm.rescoring, *filter(None, [voices])]
    has_misfits = (tuned / RELATIVE_COSTS).exists()
    if has_misfits:
        inputs += [*lattice_paths(tuned), tuned / "scoring_kaldi" / "test_filt.txt"]
    step = Step(out, inputs, [weights, dev_in_lm], method="make_model")
    is_new = not step.is_current()
    if is_new:
        if not has_misfits:
            say(f"{tuned}: is not from this release's steps/decode.py, so confidences are not calibrated.")
        calibration = calibration_on(tuned, graph, is_fair=not dev_in_lm) if has_misfits else Calibration()
        with step.building(logged=False) as draft:
            if lm.rescoring:
                shutil.copytree(lm.rescoring, draft / RESCORING, ignore=shutil.ignore_patterns(".*", "log"))
            if voices:
                shutil.copyfile(voices, draft / voices.name)
            write_bundle(system, graph, lm.lang, *confs, language, weights, draft, calibration)
        say(f"{out}: the {system.name} system, with LM weight {weights.lm:g} and insertion penalty {weights.penalty:g}")
    # Not among the step's outputs, where the completed card would be taken for somebody's edit.
    if is_new or not (out / CARD).exists():
        write_first_card(out, tuned)


def calibration_on(tuned: Path, graph: Path, *, is_fair: bool) -> Calibration:
    timer = WordTimer(read_model(tuned.absolute().parent).transitions, Lang(graph))
    weights = tuned_weights(tuned)
    scale = DecodeOptions.read(tuned / "decode.conf").acoustic_scale
    said = scored_words(tuned)[0]
    heard = ((clues_in(lattice, timer, weights, scale), said[key]) for key, lattice in lattices_in(tuned))
    return Calibration.learnt(heard, is_fair)


def score_model(model: Path, data: Path, out: Path, compute: Compute) -> None:
    """Transcribe each utterance as `tickerasr transcribe` would, and write result.json and text."""
    step = Step(out, [model / "model.json", *core_files(data)], compute.choice.name, method="score_model")
    if step.is_current():
        return
    speech = DataDir.read(data, need=("text", "wav.scp"))
    bundle = Bundle.read(model)
    transcribe = Transcriber(bundle, compute.engine)
    heard = {}
    with scratch_sound() as clip:
        for u in track(speech, "transcribing", len(speech)):
            fill_wav(clip, [read_audio(Path(speech.recordings[u.recording]), RATE, u.start, u.end)], RATE, u.id)
            heard[u.id] = normaliser(bundle.language).words(transcribe(clip, checks_language=False, speakers=1).text)
    references = {u.id: spoken(u.words) for u in speech}
    with step.building() as draft:
        write_table(draft / "text", {key: " ".join(words) for key, words in heard.items()})
        write_json(draft / "result.json", error_figures(references, heard))
    say(f"{wer.total_errors(references, heard)} {out}")
