"""`tickerasr align` for an annotation file, whose annotations and speakers stay as they are."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tickerasr.cli.transcripts import Output
from tickerasr.errors import TickerAsrError
from tickerasr.kaldi.engine.client import Engine
from tickerasr.kaldi.formats.lexicon import Lexicon
from tickerasr.media.folders import is_sound_file
from tickerasr.media.subtitles.annotated import annotations_of
from tickerasr.progress import say, some_names, warn
from tickerasr.speech.recognition.bundle import Bundle
from tickerasr.speech.recognition.forcing import force
from tickerasr.speech.recognition.transcribe import Transcript
from tickerasr.speech.synthetic.tiers import tier_that_is_said
from tickerasr.timed.annotations import elan_writing, praat
from tickerasr.timed.annotations.files import ELAN, TEXTGRID, naming, stored_text
from tickerasr.timed.annotations.layout import Phones, Turn, earlier_by, free_prefix, tiers_beneath
from tickerasr.timed.annotations.tiers import Annotation, Tier
from tickerasr.timed.annotations.transcription import Transcribed, origin_for
from tickerasr.timed.reader import format_of, read_annotations
from tickerasr.timed.words import Word, clock, ctm_lines

_FORMS = {ELAN: "eaf", TEXTGRID: "textgrid"}


def align_annotations(
    name: str, path: Path, bundle: Bundle, lexicon: Lexicon, engine: Engine, output: Output, *, as_phones: bool
) -> None:
    recording = output.recordings[name]
    found = annotations_of(recording, [path], bundle.language, with_drafts=True, listener=tier_that_is_said)
    if not found.entries:
        raise TickerAsrError(" ".join(found.warnings or [f"{path}: has no transcribed speech. Check its tiers."]))
    for warning in found.warnings:
        warn(warning)
    say(" ".join(found.notes))
    entries = found.entries
    forced = force(recording, entries, bundle, lexicon, engine)
    turns = [
        Turn(Annotation(*entry.span, entry.written), words, entry.speaker)
        for entry, words in zip(entries, forced.words, strict=True)
    ]
    untimed = [turn.annotation for turn in turns if not turn.words]
    if len(untimed) == len(turns):
        raise TickerAsrError(f"{path}: none of its annotations fits into {recording}. Check that they belong together.")
    transcript = Transcript(tuple(tuple(turn.words) for turn in turns if turn.words), forced.duration)
    lines: Iterable[str]
    if as_phones:
        lines = ctm_lines(name, (Word(*p, word.confidence) for word in transcript.words for p in forced.phones[word]))
    elif output.form == _FORMS[format_of(path)]:
        lines = _with_tiers(path, recording, entries, turns, forced.phones).removesuffix("\n").split("\n")
    else:
        missing = [annotation.text for annotation in untimed]
        lines = output.lines(name, transcript, forced.phones, turns, is_draft=False, missing=missing)
    output.write(name, lines)
    if untimed:
        places = some_names(clock(annotation.start, ".")[:-2] for annotation in untimed)
        warn(f"{path}: the words of {len(untimed)} of its {len(turns)} annotations don't fit into them: at {places}.")


def _with_tiers(
    path: Path, recording: Path, entries: Sequence[Transcribed], turns: Sequence[Turn], phones: Phones
) -> str:
    document = read_annotations(path)
    origin = origin_for(document.media, recording.name, is_sound_file(recording))
    added: list[Tier] = []
    for tier in document.tiers:
        if own := [turn for entry, turn in zip(entries, turns, strict=True) if entry.tier == tier.name]:
            # In ELAN, only a tier that has times of its own can have a timed one beneath it.
            parent = next((each for each in (tier, *document.ancestors(tier)) if each.is_timed), tier)
            prefix = free_prefix(tier.name, [each.name for each in (*document.tiers, *added)])
            beneath = tiers_beneath(own, phones, prefix, parent.name, tier.participant, with_confidence=False)
            added += [earlier_by(each, origin) for each in beneath]
    with naming(path):
        if format_of(path) == ELAN:
            return elan_writing.with_tiers(stored_text(path), added)
        return praat.with_tiers(stored_text(path), added)
