"""The row of results for one round of harvesting."""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.lattice.wer import line_up
from tickerasr.languages.language import Language
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import audio_blocks
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.studies.harvest_errors import harvest_result, share_of_speech
from tickerasr.work.step import Step


def score_round(harvested: Path, decode: Path, true: Path | None, language: Language, out: Path) -> None:
    """Its yield, its recogniser's errors, and those of the harvest itself where the `true` transcripts are known."""
    results = [harvested / "result.json", decode / "result.json"]
    step = Step(out, [*results, *core_files(harvested), true, language.path], method="score_round")
    if step.is_current():
        return

    result = read_json(results[0]) | read_json(results[1])
    if true:
        truth = DataDir.read(true)
        harvest = DataDir.read(harvested)
        to_words = normaliser(language).words
        measured = harvest_result(truth, harvest, to_words)
        speech = {name: detect_speech(audio_blocks(Path(path))).spans() for name, path in truth.recordings.items()}
        result |= {key: measured[key] for key in ("harvested", "harvested_time", "wrong")}
        if (true / "loose").exists():
            shared = _shared_words(truth, read_table(true / "loose"))
            result["harvested_shared"] = harvest_result(truth, harvest, to_words, shared)["harvested"]
        result |= {f"harvest_{rate}": measured[rate] for rate in ("wer", "cer")}
        result |= {"harvested_speech": share_of_speech(speech, harvest)}
    with step.building() as draft:
        write_json(draft / "result.json", result)


def _shared_words(truth: DataDir, damaged: Mapping[str, str]) -> dict[str, str]:
    """Of each utterance, the words that its damaged text has right."""
    pairs = {utterance.id: line_up(utterance.words, damaged[utterance.id].split()) for utterance in truth}
    return {key: " ".join(said for said, written in own if said == written) for key, own in pairs.items()}
