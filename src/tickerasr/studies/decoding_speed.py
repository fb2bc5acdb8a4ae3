"""Errors against the time that decoding takes."""

from collections.abc import Sequence
from pathlib import Path

from tickerasr.files import read_json
from tickerasr.progress import say
from tickerasr.runs.report.plots import line_plot
from tickerasr.runs.report.tables import table
from tickerasr.speech.audio.mfcc import MfccOptions
from tickerasr.speech.recognition.decoder import DecodeOptions
from tickerasr.work.outputs.folders import write_note


def plot_speed(decodes: Sequence[Path], out: Path) -> None:
    """The real-time factor is one core's seconds of decoding for each second of sound."""
    points = []
    rows = []
    for folder in decodes:
        timing, result = read_json(folder / "log" / "timing.json"), read_json(folder / "result.json")
        factor = timing["seconds"] / (timing["frames"] * MfccOptions.of_data(folder.parent).seconds_per_frame)
        points.append((factor, result["wer"]))
        beam = DecodeOptions.read(folder / "decode.conf").beam
        rows.append([f"{beam:g}", f"{factor:.4f}", result["wer"], result["cer"]])
    series = {decodes[0].absolute().parent.name: points}
    write_note(out, line_plot(series, "real-time factor", "WER %", notes=[f"beam {row[0]}" for row in rows]))
    say(table(["beam", "real-time factor", "WER %", "CER %"], rows))
