#!/usr/bin/env python3
"""Get a run's pretrained encoder, and describe it in OUT/encoder.json. For `none` there is no such file.

example: utils/choose_encoder.py --encoder openai/whisper-base exp/encoder
"""

from dataclasses import replace

from tickerasr.cli.script import Parser, boolean, run, settings_of
from tickerasr.runs.identity import material_of
from tickerasr.speech.encoder.choice import choose_encoder
from tickerasr.speech.encoder.spec import EncoderOptions

_WITHOUT_ONE = "Or give --encoder none, which needs no download, but harvests less and makes more errors."
_WITHOUT_A_SECOND = "Or give --effort normal, which needs no second encoder."


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.settings(EncoderOptions)
    parser.add_argument("--second", type=boolean, default=False, metavar="true|false", help="get --second-encoder")
    args = parser.parse_args()
    options = settings_of(args, EncoderOptions, EncoderOptions.current())
    if args.second:
        options = EncoderOptions(options.second_encoder)
    if options.encoder == "auto" and material_of(args.out.parent.parent) == "demonstration":
        options = replace(options, encoder="none")  # so that a demonstration downloads nothing
    choose_encoder(options, args.out, _WITHOUT_A_SECOND if args.second else _WITHOUT_ONE)


if __name__ == "__main__":
    run(main)
