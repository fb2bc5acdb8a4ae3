"""The part of a model's card that says what its language model learnt from."""

from collections.abc import Iterator
from pathlib import Path

from tickerasr.languages.lm.sources import Kind, Source, read_sources
from tickerasr.runs.export.markdown import listed
from tickerasr.speech.recognition.bundle import RESCORING

_WORDFREQ = "the word list of the `wordfreq` package, by Robyn Speer, whose licence is **CC BY-SA 4.0**"
_WHOLE = "Its sentences can be read back."
_PRIVATE = "Its words are stored, and runs of words that it has in two sentences or more."


def lm_sources(model: Path) -> Iterator[str]:
    sources = read_sources(model / "lm.arpa.gz")
    if not sources:
        yield f"What it learnt from is not recorded. It may hold sentences of any of that, and draw on {_WORDFREQ}."
        return
    others = read_sources(model / RESCORING / "lm")
    relearnt: dict[Kind, Source] = {source.kind: source for source in others if source.kind == Kind.TRANSCRIPTS}
    sources = [relearnt.get(source.kind, source) for source in sources] + others
    yield "It learnt from:"
    yield "\n".join(dict.fromkeys(f"- {_described(source)}" for source in sources))


def _described(source: Source) -> str:
    size = f"{source.words:,} words"
    return {
        Kind.TRANSCRIPTS: f"the transcripts of its speech, {size}. Their sentences can be read back.",
        Kind.SHOWN: f"the text that came with the recordings, {size}. {_WHOLE}",
        Kind.TEXT: f"the text {listed(source.names)}, {size}. {_PRIVATE if source.is_private else _WHOLE}",
        Kind.WORD_LIST: f"the words of {listed(source.names)}.",
        Kind.WORDFREQ: f"{_WORDFREQ}.",
        Kind.LM: f"the language model {listed(source.names)}, with whatever that holds of its own text.",
    }[source.kind]
