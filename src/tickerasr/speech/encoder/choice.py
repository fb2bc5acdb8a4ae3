"""Which pretrained encoder a run uses."""

from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.progress import say
from tickerasr.speech.encoder.hub import DEFAULT, EncoderMissing
from tickerasr.speech.encoder.runtime import Session
from tickerasr.speech.encoder.spec import EncoderOptions, EncoderSpec
from tickerasr.work.outputs.folders import remove_step
from tickerasr.work.step import Step


def choose_encoder(options: EncoderOptions, out: Path, remedy: str) -> None:
    """Get it, and describe it in out/encoder.json. For `none` there is no such file.

    One that can't be had is an error, the default too: a run without it would make a worse model.
    """
    if options.encoder == "none":
        remove_step(out)
        return
    try:
        spec = EncoderSpec.of(DEFAULT if options.encoder == "auto" else options.encoder, options.layers)
    except EncoderMissing as error:
        raise TickerAsrError(f"{error} {remedy}") from None
    step = Step(out, [], [spec.name, spec.revision, spec.key], method="choose_encoder")
    if not step.is_current(quietly=True):
        Session(spec.checkpoint(), spec.layers, 1)  # so that damaged weights are refused before any slow work
        with step.building() as draft:
            spec.write(draft)
    say(f"encoder: {spec.name}, layers {', '.join(map(str, spec.layers))}")
