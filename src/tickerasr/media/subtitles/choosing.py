"""Choosing a recording's subtitle track, and making a story of each of its cues."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError, WorkerError
from tickerasr.languages.fit import language_fit
from tickerasr.languages.language import Language
from tickerasr.media.options import MediaOptions
from tickerasr.media.probe import MediaInfo, probe
from tickerasr.media.subtitles.annotated import Listener, annotations_of, story_of
from tickerasr.media.subtitles.decoding import Picture, pictures, text_cues
from tickerasr.media.subtitles.sentences import sentences_to_judge
from tickerasr.media.subtitles.tracks import Track, files_beside, listed, subtitle_tracks, wanted_tracks
from tickerasr.media.tracks import language_codes
from tickerasr.timed.annotations.transcription import as_utterances
from tickerasr.timed.drafts import NOT_A_SOURCE, is_draft
from tickerasr.timed.kinds import is_named_as_timed_text
from tickerasr.timed.machine import sign_in_cues, sign_in_file
from tickerasr.timed.reader import UnsupportedError, is_annotation_file
from tickerasr.timed.remarks import speech_of, without_remarks
from tickerasr.timed.repetition import each_once
from tickerasr.timed.stories import ANNOTATIONS, Story, shown_together
from tickerasr.timed.time_code import HOUR, earlier_by
from tickerasr.timed.words import Cue, Word

NONE = "none"  # as --subtitle-track
_OVERHANG = 2.0  # seconds by which a cue may start after the recording's end
_FEW_LATE = 0.2  # of the cues
_SLATES = 2  # cues that may come before the programme
_FAR_MORE = 2.0  # times the words
_LONGEST_UTTERANCE = 45.0  # seconds. Annotations that are longer as a rule are harvested, as subtitles are


class ReadPictures(NamedTuple):
    cues: list[Cue]
    confidences: dict[tuple[float, str], float]  # by a cue's start and a word
    complaint: str


PictureReader = Callable[[Iterable[Picture]], ReadPictures]


class Subtitles(NamedTuple):
    stories: list[Story]
    warnings: list[str]
    notes: Sequence[str] = ()  # what was chosen
    machine_sign: str = ""  # what shows that a recogniser wrote them, if anything does
    to_judge: Callable[[], list[Story]] = list  # as sentences for a harvest, with their optional words
    annotators: Sequence[str] = ()


class Decoded(NamedTuple):
    track: Track
    cues: list[Cue]  # each word once, but with names and sounds
    confidences: dict[tuple[float, str], float]  # as in ReadPictures, where they had to be read
    may_be_in_language: bool
    fit: float
    machine_sign: str
    notes: list[str]


def read_subtitles_of(
    path: Path, language: Language, reader: PictureReader, *, with_drafts: bool = True, listener: Listener | None = None
) -> Subtitles:
    """Its annotations, or else the best track that holds anything. Drafts are our own unchecked transcripts.

    Only pictures need the `reader`. The `listener` decides between tiers.
    """
    info = probe(path)
    tracks, rounds = _candidates(info, language)
    files = [track.path for each in rounds for track in each if _has_annotations(track)]
    if not files:
        return _best_track(info, tracks, rounds, language, reader, with_drafts)
    listener = listener if info.has_audio else None
    found = annotations_of(path, files, language, duration=info.duration, with_drafts=with_drafts, listener=listener)
    tracks, *rounds = ([track for track in each if not _has_annotations(track)] for each in (tracks, *rounds))
    others = _best_track(info, tracks, rounds, language, reader, with_drafts)
    stories = [story_of(entry, "subtitles") for entry in found.entries]
    if _FAR_MORE * sum(len(story.words) for story in stories) < sum(len(story.words) for story in others.stories):
        notes = ["its subtitles have far more words than its annotations, so those were left out."] if stories else []
        return others._replace(warnings=found.warnings + others.warnings, notes=[*notes, *others.notes])
    if stories and not language_fit((story.text for story in stories), language)[0]:
        found.warnings.append(f"its annotations don't look like {language.name}. Check --lang and --tier.")
    utterances = as_utterances(found.entries)
    is_loose = bool(utterances) and statistics.median(each.span.duration for each in utterances) > _LONGEST_UTTERANCE
    to_judge = [story_of(entry, "subtitles" if is_loose else ANNOTATIONS) for entry in utterances]
    return Subtitles(stories, found.warnings, found.notes, to_judge=to_judge.copy, annotators=found.annotators)


def _has_annotations(track: Track) -> bool:
    return track.is_beside and track.kind == "text" and is_annotation_file(track.path)


def _best_track(
    info: MediaInfo,
    tracks: list[Track],
    rounds: list[list[Track]],
    language: Language,
    reader: PictureReader,
    with_drafts: bool,
) -> Subtitles:
    wanted = MediaOptions.current().subtitle_track
    drafts = [] if with_drafts else list(filter(_is_our_draft, tracks))
    warnings = [f"its subtitles ({track}) were left out: {NOT_A_SOURCE}." for track in drafts]
    for candidates in ([track for track in each if track not in drafts] for each in rounds):
        found = [each for track in candidates if (each := _decoded(track, info, language, reader, warnings))]
        is_named = bool(wanted) or is_named_as_timed_text(info.path)
        trusted = [each for each in found if is_named or each.track.code or each.may_be_in_language]
        if trusted:
            best = max(
                trusted,
                key=lambda each: (each.may_be_in_language, not each.machine_sign, round(each.fit, 1), len(each.cues)),
            )
            if not best.may_be_in_language:
                warnings.append(f"its subtitles ({best.track}) don't look like {language.name}. Check --lang.")
            number = f" {tracks.index(best.track) + 1}" if best.track in tracks else f" ({best.track})"
            note = f"took subtitle track{number}. It has {listed(tracks)}."
            if len(tracks) > 1:
                note += " --subtitle-track chooses."
            stories = [_story(cue, best) for cue in without_remarks(best.cues)]
            to_judge = partial(sentences_to_judge, best.cues, partial(_story, decoded=best), language)
            return Subtitles(stories, warnings, [note, *best.notes], best.machine_sign, to_judge)
    if len(tracks) > len(drafts) and not wanted:
        warnings.append(
            f"none of its subtitles is usable and in {language.name}: {listed(tracks)}. --subtitle-track chooses."
        )
    return Subtitles([], warnings)


def written_subtitles(path: Path, language: Language) -> list[Cue]:
    """The first track in the language that needs no reader. Our own unchecked transcripts don't count."""
    try:
        info = probe(path)
        for track in (track for candidates in _candidates(info, language)[1] for track in candidates):
            if track.kind != "pictures" and not (track.is_forced or _has_annotations(track) or _is_our_draft(track)):
                cues = speech_of([cue for part in text_cues(track, info, language).parts for cue in part.cues])
                if language_fit((line for cue in cues for line in cue.lines), language)[0]:
                    return cues
    except WorkerError:
        raise
    except TickerAsrError:  # reading them will say what is wrong
        pass
    return []


def has_annotations(path: Path, language: Language) -> bool:
    """Any that a person wrote."""
    return bool(annotations_of(path, annotation_files(path, language), language).entries)


def annotation_files(recording: Path, language: Language) -> list[Path]:
    codes = language_codes(language)
    return [each.path for each in files_beside(recording) if _has_annotations(each) and each.code in ("", *codes)]


def _is_our_draft(track: Track) -> bool:
    return track.is_beside and track.kind == "text" and is_draft(track.path)


def _candidates(info: MediaInfo, language: Language) -> tuple[list[Track], list[list[Track]]]:
    """All the tracks, and those to try, round by round."""
    wanted = MediaOptions.current().subtitle_track
    tracks = subtitle_tracks(info, wanted) if wanted != NONE else []
    if wanted not in ("", NONE):
        return tracks, [wanted_tracks(tracks, wanted, info.path)]
    return tracks, _in_order(tracks, language_codes(language) if tracks else [])


def _in_order(tracks: Sequence[Track], codes: Sequence[str]) -> list[list[Track]]:
    """Those in the language before the untagged, text before pictures, and forced ones last. The others never."""

    def faults(track: Track) -> tuple[bool, ...]:
        return track.is_forced, not track.code, track.kind == "pictures", track.kind.startswith("CC")

    usable = [track for track in tracks if not track.code or track.code in codes]
    return [[track for track in usable if faults(track) == each] for each in sorted(set(map(faults, usable)))]


def _decoded(
    track: Track, info: MediaInfo, language: Language, reader: PictureReader, warnings: list[str]
) -> Decoded | None:
    confidences: dict[tuple[float, str], float] = {}
    note = ""
    hour = None
    try:
        if track.kind == "pictures":
            cues, confidences, complaint = reader(pictures(track, info))
        else:
            parts, complaint, note, hour = text_cues(track, info, language)
            cues = [cue for part in parts for cue in part.cues]
    except WorkerError:
        raise
    except TickerAsrError as error:
        state = "" if isinstance(error, UnsupportedError) else "are damaged, and "
        warnings.append(f"its subtitles ({track}) {state}were left out: {str(error).rstrip('.')}.")
        return None
    if complaint:
        warnings.append(f"its subtitles ({track}) are damaged in part ({complaint}). The rest was read.")
    sign = sign_in_cues(cues)
    if track.is_beside and track.kind == "text":
        sign = sign or sign_in_file(track.path, info.path)
    notes = [f"its subtitles ({track}): {note}."] if note else []
    if track.is_beside:
        cues = _on_the_recordings_clock(cues, hour, track, info.duration, notes, warnings)
    cues = each_once([cue for cue in cues if cue.end > 0])
    said = [line for cue in without_remarks(cues) for line in cue.lines]
    if not said:
        # Broadcasters announce pages and channels that they don't use.
        if track.kind in ("text", "pictures"):
            warnings.append(f"its subtitles ({track}) are empty.")
        return None
    return Decoded(track, cues, confidences, *language_fit(said, language), sign, notes)


def _on_the_recordings_clock(
    cues: list[Cue], hour: float | None, track: Track, duration: float, notes: list[str], warnings: list[str]
) -> list[Cue]:
    """A broadcaster's time code starts at a whole hour, as a rule the tenth, and a slate may come just before.

    `hour` is as in `Parsed`. With no recording to go by, only a file that has a time code is moved.
    """

    def late(shift: float) -> int:
        return sum(cue.start - shift > duration + _OVERHANG for cue in cues) if duration else 0

    is_within = late(0) <= _FEW_LATE * len(cues)
    if not cues or (is_within and (duration or not hour)):
        return cues
    first = cues[min(_SLATES, len(cues) // 2)]
    hours = int(min(first.start + _OVERHANG, first.end) // (hour or HOUR))
    if hours and late(hours * (hour or HOUR)) <= _FEW_LATE * len(cues):
        moved = earlier_by(cues, hours * (hour or HOUR))
        note = f"the times of its subtitles ({track}) count from {hours % 24}:00:00, which was taken off."
        slates = sum(cue.end <= 0 for cue in moved)
        notes.append(f"{note} Cues before that were left out: {slates}." if slates else note)
        return moved
    if is_within:
        return cues
    share = "every cue" if late(0) == len(cues) else f"{late(0)} of the {len(cues)} cues"
    warnings.append(
        f"{share} of its subtitles ({track}) would come past its end, at {duration:.0f} s. Check that they are its own."
    )
    return cues


def _story(cue: Cue, decoded: Decoded) -> Story:
    texts = " ".join(cue.lines).split()
    words = [Word(text, 0, 0, decoded.confidences.get((cue.start, text), 1.0)) for text in texts]
    return shown_together(words, max(cue.start, 0), max(cue.end, cue.start), "subtitles")
