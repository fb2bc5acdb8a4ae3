#!/usr/bin/env python3
"""Get a run's pretrained encoder, describe it in OUT/encoder.json, and print OUT. For `none` it prints nothing.

An encoder that can't be had is an error, the default too: a run without it would make a worse model.

example: utils/choose_encoder.py --encoder openai/whisper-base exp/encoder
"""

from tickerasr.cli.script import Parser, print_path, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.progress import say
from tickerasr.speech.encoder.hub import DEFAULT, EncoderMissing
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderOptions, EncoderSpec
from tickerasr.work.step import Step


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.add_argument("--demonstration", action="store_true", help="auto means none, so nothing is downloaded")
    parser.settings(EncoderOptions)
    args = parser.parse_args()
    options = settings_of(args, EncoderOptions, EncoderOptions.current())
    is_named = options.encoder != "auto"
    if options.encoder == "none" or (args.demonstration and not is_named):
        return
    try:
        spec = EncoderSpec.of(options.encoder if is_named else DEFAULT, options.layers)
    except EncoderMissing as error:
        raise TickerAsrError(
            f"{error} Or give --encoder none, which needs no download, but harvests less and makes more errors."
        ) from None
    step = Step(args.out, [], [spec.name, spec.revision, spec.key])
    if not step.is_current(quietly=True):
        Session(spec.checkpoint(), spec.layers, 1)  # so that damaged weights are refused before any slow work
        with step.building() as draft:
            spec.write(draft)
    say(f"encoder: {spec.name}, layers {', '.join(map(str, spec.layers))}")
    print_path(args.out)


if __name__ == "__main__":
    run(main)
