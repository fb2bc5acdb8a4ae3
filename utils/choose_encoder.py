#!/usr/bin/env python3
"""Get a run's pretrained encoder, describe it in OUT/encoder.json, and print OUT. For `none` it prints nothing.

An encoder that was named and can't be had is an error. If the default can't be downloaded, the run goes on without.

example: utils/choose_encoder.py --encoder openai/whisper-base exp/encoder
"""

from tickerasr.cli.script import Parser, print_path, run, settings_of
from tickerasr.encoder.checkpoint import EncoderMissing
from tickerasr.encoder.runtime import Session
from tickerasr.encoder.spec import DEFAULT, EncoderOptions, EncoderSpec
from tickerasr.errors import TickerAsrError
from tickerasr.jobs.step import Step
from tickerasr.progress import say, warn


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
        if is_named:
            raise TickerAsrError(f"{error} Check --encoder and the network, or give --encoder none.") from None
        warn(
            f"{error} This run goes on with --encoder none, which harvests less and makes more errors. "
            "Run the same command again once Hugging Face can be reached, or give a folder as --encoder."
        )
        return
    step = Step(args.out, [], [spec.name, spec.revision, spec.key])
    if not step.is_current(quietly=True):
        Session(spec.checkpoint(), spec.layers, 1)  # so that damaged weights are refused before any slow work
        with step.building() as draft:
            spec.write(draft)
    say(f"encoder: {spec.name}, layers {', '.join(map(str, spec.layers))}")
    print_path(args.out)


if __name__ == "__main__":
    run(main)
