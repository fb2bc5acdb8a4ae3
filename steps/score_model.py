#!/usr/bin/env python3
"""Transcribe each utterance of DATA as `tickerasr transcribe` would, and write OUT/result.json and OUT/text.

example: steps/score_model.py model data/reviewed exp/reviewed
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, run
from tickerasr.files import write_json
from tickerasr.kaldi.formats.datadir import DataDir, core_files
from tickerasr.kaldi.formats.tables import write_table
from tickerasr.kaldi.lattice import wer
from tickerasr.languages.normalise import normaliser
from tickerasr.media.audio import RATE, fill_wav, read_audio
from tickerasr.progress import say, track
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.scoring import error_figures, spoken
from tickerasr.speech.recognition.transcribe import Transcriber
from tickerasr.work.outputs.scratch import scratch_sound
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("model", "data", "out")
    parser.compute()
    args = parser.parse_args()
    compute = compute_of(args)
    step = Step(args.out, [args.model / "model.json", *core_files(args.data)], compute.choice.name)
    if step.is_current():
        return
    data = DataDir.read(args.data, need=("text", "wav.scp"))
    bundle = Bundle.read(args.model)
    transcribe = Transcriber(bundle, compute.engine)
    heard = {}
    with scratch_sound() as clip:
        for u in track(data, "transcribing", len(data)):
            fill_wav(clip, [read_audio(Path(data.recordings[u.recording]), RATE, u.start, u.end)], RATE, u.id)
            heard[u.id] = normaliser(bundle.language).words(transcribe(clip, checks_language=False).text)
    references = {u.id: spoken(u.words) for u in data}
    with step.building() as draft:
        write_table(draft / "text", {key: " ".join(words) for key, words in heard.items()})
        write_json(draft / "result.json", error_figures(references, heard))
    say(f"{wer.total_errors(references, heard)} {args.out}")


if __name__ == "__main__":
    run(main)
