#!/usr/bin/env python3
"""Get a run's pretrained encoder, and describe it in OUT/encoder.json. For `none` there is no such file.

example: utils/choose_encoder.py --encoder openai/whisper-base exp/encoder
"""

from dataclasses import replace

from tickerasr.cli.script import Parser, run, settings_of
from tickerasr.runs.identity import material_of
from tickerasr.speech.encoder.choice import choose_encoder
from tickerasr.speech.encoder.spec import EncoderOptions


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.settings(EncoderOptions)
    args = parser.parse_args()
    options = settings_of(args, EncoderOptions, EncoderOptions.current())
    if options.encoder == "auto" and material_of(args.out.parent.parent) == "demonstration":
        options = replace(options, encoder="none")  # so that a demonstration downloads nothing
    choose_encoder(options, args.out)


if __name__ == "__main__":
    run(main)
