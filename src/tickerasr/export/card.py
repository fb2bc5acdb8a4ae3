"""The README.md of an export: what the corpus holds, how it was made, and how far to trust it."""

import json
from collections.abc import Iterator, Sequence

from tickerasr import __version__
from tickerasr.export.manifests import Split
from tickerasr.harvest.outcome import estimated_error
from tickerasr.report.tables import table

MARK = "exported by tickerasr"
_LOADING = {
    "lhotse": 'lhotse.load_manifest("cuts_{split}.jsonl.gz")',
    "nemo": "model.{split}_ds.manifest_filepath={split}_manifest.json",
    "huggingface": 'datasets.load_dataset("audiofolder", data_dir=".")',
}
_FIELDS = """\
| field | content |
|---|---|
| `text` | the words as they are spoken |
| `shown_text` | the same as they stood on screen, with capitals, figures and punctuation. Empty if unknown |
| `speaker` | who speaks |
| `confidence` | of a harvested clip: the estimated probability that it holds just the words of `text` |
| `source`, `source_start` | the recording that the clip is from, and the second at which it starts |"""
_HARVESTED = """\
No person transcribed or checked this speech. tickerasr took its text from a ticker, captions, subtitles or documents,
found the passages that are spoken, and kept the words that its models confirmed. By their own confidences,
{error:.1f}% of the words lie in a clip whose text differs from its speech. That leaves out what they can't hear, such
as a word that differs by one sound.

Speakers were told apart by voice within each recording, so one person may have several ids, and be in several splits.
Only speech that the models could confirm is here, so an error rate on it flatters."""


def card_lines(splits: Sequence[Split], form: str, is_synthetic: bool) -> Iterator[str]:
    clips = [clip for split in splits for clip in split.clips]
    harvested = [clip.utterance for clip in clips if clip.utterance.confidence is not None]
    yield from ("---", "task_categories:", "- automatic-speech-recognition")
    if splits[0].language:
        yield from ("language:", f"- {json.dumps(splits[0].language)}")
    yield from ("---", "", "# A speech corpus", "")
    yield f"Clips of 16 kHz mono sound with their text, {MARK} {__version__}."
    if is_synthetic:
        yield "**The speech is synthetic.**"
    yield from ("", table(["split", "clips", "minutes", "speakers", "with shown text"], list(map(_figures, splits))))
    yield from ("", "From this folder:", "", "```", _LOADING[form].format(split=splits[0].name), "```", "", _FIELDS)
    yield from ("", "## How it was made", "")
    if harvested:
        yield _HARVESTED.format(error=estimated_error(harvested))
    else:
        yield "The text and the speakers are those of the Kaldi data directory that was exported."
    yield from ("", "## Rights", "")
    yield "The sound and the text belong to whoever made them. Check their terms before you pass this corpus on."


def _figures(split: Split) -> list[object]:
    minutes = sum(clip.duration for clip in split.clips) / 60
    speakers = {clip.utterance.speaker for clip in split.clips}
    return [split.name, len(split.clips), minutes, len(speakers), sum(bool(clip.shown) for clip in split.clips)]
