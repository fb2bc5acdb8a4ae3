"""The README.md of an export: what the corpus holds, how it was made, and how far to trust it."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from tickerasr import __version__
from tickerasr.languages.language import Language
from tickerasr.runs.export import card_parts as parts
from tickerasr.runs.export.annotations import Annotations
from tickerasr.runs.export.manifests import Split
from tickerasr.runs.report.results import read_results
from tickerasr.runs.report.tables import table

_LOADING = {
    "lhotse": 'lhotse.load_manifest("cuts_{split}.jsonl.gz")  # elsewhere, add .with_recording_path_prefix(FOLDER)',
    "nemo": "model.{split}_ds.manifest_filepath={split}_manifest.json",
    "huggingface": 'datasets.load_dataset("audiofolder", data_dir=".")',
}
_FIELDS = """\
| field | content |
|---|---|
| `text` | the words as they are spoken |
| `shown_text` | the same as they were shown or annotated, with capitals, figures and punctuation. Empty if unknown |
| `machine_written` | true where a speech recogniser is known to have written the text, which may then have its errors |
| `speaker` | who speaks |
| `translation`, `translation_2` | where annotation files have them, in the order of their tiers |
| `confidence` | of a harvested clip: the estimated probability that it holds just the words of `text` |
| `source`, `source_start` | the recording that the clip is from, and the second at which it starts |"""
_HARVESTED = """\
tickerasr took the text from a ticker, captions, subtitles or documents, found the passages that are spoken, and kept
the words that its models confirmed.

Speakers were told apart by voice within each recording, so one person may have several ids, and be in several splits.
Only speech that the models could confirm is here, so an error rate on it flatters."""
_ANNOTATED = "Each annotation is a clip, with its own times, and with its speaker where its file names one."
_GIVEN = "The text and the speakers are those of the Kaldi data directory that was exported."


def card_lines(
    splits: Sequence[Split], form: str, work: Path, language: Language | None, annotations: Annotations
) -> Iterator[str]:
    """`work` is the run that the corpus is from, if it is from one."""
    clips = [clip for split in splits for clip in split.clips]
    utterances = [clip.utterance for clip in clips]
    is_harvest = bool(parts.harvested([u for u in utterances if u.id not in annotations.details]))
    yield from ("---", "task_categories:", "- automatic-speech-recognition")
    # The Hub takes only an ISO 639 code as a `language`.
    code, _, more = splits[0].language.partition("-")
    if code:
        yield from ("language:", f"- {json.dumps(code)}")
    if more:
        yield from ("language_bcp47:", f"- {json.dumps(splits[0].language)}")
    yield from ("---", "", "# A speech corpus", "")
    yield f"Clips of 16 kHz mono sound with their text, exported by tickerasr {__version__}."
    if any(row["synthetic"] for row in read_results(work).values()):
        yield "**The speech is synthetic.**"
    yield from ("", f"- Language: {parts.language_name(language, splits[0].language)}")
    yield f"- Hours: {parts.hours(sum(clip.duration for clip in clips))}"
    encoder = parts.encoder_in(work / "exp" / "encoder") if is_harvest else ""
    yield f"- Pretrained encoder of the run that harvested it: {encoder or 'none recorded'}"
    yield from ("", table(["split", "clips", "minutes", "speakers", "with shown text"], list(map(_figures, splits))))
    yield from ("", "From this folder:", "", "```", _LOADING[form].format(split=splits[0].name), "```", "", _FIELDS)
    yield from parts.section("Sources", parts.sources(utterances, work, annotations))
    methods = [text for text, is_so in ((_ANNOTATED, annotations.details), (_HARVESTED, is_harvest)) if is_so]
    yield from parts.section("How it was made", methods or [_GIVEN])
    yield from parts.section("Error of the text", [parts.text_error(utterances, work, language, annotations)])
    yield from parts.section("Rights", [parts.RIGHTS])


def _figures(split: Split) -> list[object]:
    minutes = sum(clip.duration for clip in split.clips) / 60
    speakers = {clip.speaker for clip in split.clips}
    return [split.name, len(split.clips), minutes, len(speakers), sum(bool(clip.shown) for clip in split.clips)]
