#!/usr/bin/env python3
"""Gather a round's yield, its test WER and CER, and those of its harvest if the truth is known, into OUT/result.json.

example: local/score_round.py --truth work/found/truth data/harvest1 exp/round1/decode_main_test exp/round1/result
"""

from pathlib import Path

from tickerasr.audio.speech import levels, speech_spans
from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json, write_json
from tickerasr.formats.datadir import DataDir, core_files
from tickerasr.harvest.measure import harvest_result, share_of_speech
from tickerasr.jobs.step import Step
from tickerasr.media.audio import RATE, audio_blocks
from tickerasr.report.rates import RATES


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("harvest", "decode", "out")
    parser.add_argument("--truth", type=Path, metavar="DATA")
    args = parser.parse_args()
    results = [args.harvest / "result.json", args.decode / "result.json"]
    step = Step(args.out, [*results, *core_files(args.harvest), args.truth])
    if step.is_current():
        return

    result = read_json(results[0]) | read_json(results[1])
    if args.truth:
        truth = DataDir.read(args.truth)
        harvest = DataDir.read(args.harvest)
        measured = harvest_result(truth, harvest, str.split)
        speech = {name: speech_spans(levels(audio_blocks(Path(path)), RATE)) for name, path in truth.recordings.items()}
        result |= {key: measured[key] for key in ("harvested", "harvested_time")}
        result |= {f"harvest_{rate}": measured[rate] for rate in RATES}
        result |= {"harvested_speech": share_of_speech(speech, harvest)}
    with step.building() as draft:
        write_json(draft / "result.json", result)


if __name__ == "__main__":
    run(main)
