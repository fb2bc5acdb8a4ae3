#!/usr/bin/env python3
"""Plot WER against real-time factor for scored decode directories that differ in their beam, and print the figures.

The real-time factor is one core's seconds of decoding for each second of sound.

example: local/plot_speed.py exp/tri/decode_beam8 exp/tri/decode_beam13 wer_against_rtf.png
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_json
from tickerasr.progress import say
from tickerasr.runs.report.plots import line_plot
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.work.outputs.folders import write_note


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("decodes", nargs="+", type=Path)
    parser.paths("out")
    args = parser.parse_args()
    beams = []
    points = []
    cers = []
    for folder in args.decodes:
        timing = read_json(folder / "log" / "timing.json")
        shift = MfccOptions.of_data(folder.parent).seconds_per_frame
        beams.append(f"{DecodeOptions.read(folder / 'decode.conf').beam:g}")
        points.append((timing["seconds"] / (timing["frames"] * shift), read_json(folder / "result.json")["wer"]))
        cers.append(read_json(folder / "result.json")["cer"])
    series = {args.decodes[0].absolute().parent.name: points}
    write_note(args.out, line_plot(series, "real-time factor", "WER %", notes=[f"beam {beam}" for beam in beams]))
    rows = [[beam, f"{rtf:.4f}", wer, cer] for beam, (rtf, wer), cer in zip(beams, points, cers, strict=True)]
    say(table(["beam", "real-time factor", "WER %", "CER %"], rows))


if __name__ == "__main__":
    run(main)
