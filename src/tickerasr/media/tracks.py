"""Choosing among a recording's sound tracks."""

from collections.abc import Sequence

from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.media.options import MediaOptions
from tickerasr.media.probe import MediaInfo, Stream

_ASIDE_MARKS = ("(visual impaired)", "(descriptions)", "(comment)")
_ASIDE_TAGS = ("qad", "nar")  # what broadcasters tag audio description with, in place of a language
_WITHDRAWN_TAGS = {"scr": "hr", "scc": "sr", "mol": "ro"}  # still on air


def candidates(info: MediaInfo, language: Language | None) -> list[Stream]:
    """The tracks that may be used, best first. A later one is wanted only if those before it prove empty."""
    if not info.tracks:
        if len(info.programmes) > 1:
            listing = ", ".join(map(str, info.programmes))
            raise TickerAsrError(
                f"{info.path}: programme {info.programme.number} has no sound track. "
                f"Set --programme to another of {listing}."
            )
        raise TickerAsrError(f"{info.path}: has no sound track. Give a recording with sound.")
    tracks = _allowed(info, MediaOptions.current().audio_track)
    if len(tracks) == 1:
        return tracks
    codes = language_codes(language)

    def faults(track: Stream) -> tuple[bool, ...]:
        """The gravest first."""
        return _is_aside(track), not _speaks(track, codes), not _is_default(track), track.blank

    return sorted(tracks, key=faults)


def choice_notes(info: MediaInfo, track: Stream) -> list[str]:
    if len(info.tracks) < 2:
        return []
    number = info.tracks.index(track) + 1
    return [f"took sound track {number}. It has {_listed(info.tracks)}. --audio-track chooses."]


def language_codes(language: Language | None) -> list[str]:
    """The codes that a language goes by. Its file may have any name, as in a model, so its content counts too."""
    if language is None:
        return []
    names = (language.code, language.voice, language.numbers.locale, language.tesseract)
    return sorted({standard_code(name) for name in names} - {""})


def _allowed(info: MediaInfo, wanted: str) -> list[Stream]:
    if not wanted:
        return info.tracks
    if wanted.isdecimal():
        tracks = [track for number, track in enumerate(info.tracks, 1) if number == int(wanted)]
    else:
        tracks = [track for track in info.tracks if track.tag == wanted or _speaks(track, [standard_code(wanted)])]
    if not tracks:
        raise TickerAsrError(
            f"{info.path}: has no sound track {wanted}. Set --audio-track to one of {_listed(info.tracks)}."
        )
    return tracks


def standard_code(tag: str) -> str:
    """One code for ro, ron, rum and ro-RO, and one for sw and swh. Empty if the tag names no language."""
    import langcodes  # which takes a while, and most files have one track

    first = tag.lower().replace("_", "-").partition("-")[0].partition("+")[0]
    if first in _WITHDRAWN_TAGS:
        return _WITHDRAWN_TAGS[first]
    if len(first) not in (2, 3) or not first.isascii() or not first.isalpha():
        return ""
    return langcodes.Language.get(first).prefer_macrolanguage().language or ""


def _speaks(track: Stream, codes: Sequence[str]) -> bool:
    return any(code and code in codes for code in map(standard_code, track.tag.split(",")))


def _is_default(track: Stream) -> bool:
    return "(default)" in track.details


def _is_aside(track: Stream) -> bool:
    return track.tag.lower() in _ASIDE_TAGS or any(mark in track.details for mark in _ASIDE_MARKS)


def _listed(tracks: Sequence[Stream]) -> str:
    entries = []
    for number, track in enumerate(tracks, 1):
        traits = [track.tag if track.tag not in ("", "und") else "untagged"]
        traits += ["default"] if _is_default(track) else []
        traits += ["description or commentary"] if _is_aside(track) else []
        traits += ["empty at the start"] if track.blank else []
        entries.append(f"{number} ({', '.join(traits)})")
    return ", ".join(entries)
