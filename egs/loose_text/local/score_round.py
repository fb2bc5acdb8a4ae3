#!/usr/bin/env python3
"""Gather a round's yield, its test WER and CER, and those of its harvest if the truth is known, into OUT/result.json.

With --lang the truth is written text, and else spoken words.

example: local/score_round.py --truth found/truth data/harvest1 exp/round1/decode_main_test exp/round1/result
"""

from collections.abc import Mapping
from pathlib import Path

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import read_json, write_json
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.kaldi.lattice.wer import line_up
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import audio_blocks
from tickerasr.runs.report.rates import RATES
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.studies.harvest_errors import harvest_result, share_of_speech
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("harvest", "decode", "out")
    parser.add_argument("--truth", type=Path, metavar="DATA")
    parser.language(required=False)
    args = parser.parse_args()
    language = language_of(args) if args.lang else None
    results = [args.harvest / "result.json", args.decode / "result.json"]
    step = Step(args.out, [*results, *core_files(args.harvest), args.truth, language.path if language else None])
    if step.is_current():
        return

    result = read_json(results[0]) | read_json(results[1])
    if args.truth:
        truth = DataDir.read(args.truth)
        harvest = DataDir.read(args.harvest)
        to_words = normaliser(language).words if language else str.split
        measured = harvest_result(truth, harvest, to_words)
        speech = {name: detect_speech(audio_blocks(Path(path))).spans() for name, path in truth.recordings.items()}
        result |= {key: measured[key] for key in ("harvested", "harvested_time", "wrong")}
        if (args.truth / "loose").exists():
            shared = shared_words(truth, read_table(args.truth / "loose"))
            result["harvested_shared"] = harvest_result(truth, harvest, to_words, shared)["harvested"]
        result |= {f"harvest_{rate}": measured[rate] for rate in RATES}
        result |= {"harvested_speech": share_of_speech(speech, harvest)}
    with step.building() as draft:
        write_json(draft / "result.json", result)


def shared_words(truth: DataDir, damaged: Mapping[str, str]) -> dict[str, str]:
    """Of each utterance, the words that its damaged text has right."""
    pairs = {utterance.id: line_up(utterance.words, damaged[utterance.id].split()) for utterance in truth}
    return {key: " ".join(said for said, written in own if said == written) for key, own in pairs.items()}


if __name__ == "__main__":
    run(main)
