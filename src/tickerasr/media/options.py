"""The settings that say which part of a recording is meant."""

import dataclasses
import os
from typing import Any, Self

from tickerasr.settings import Settings
from tickerasr.versions import VERSIONS


@dataclasses.dataclass(frozen=True)
class MediaOptions(Settings):
    conf = "media"
    audio_track: str = ""
    programme: int = 0
    subtitle_track: str = ""

    @staticmethod
    def variable(name: str) -> str:
        """The environment variable in which a setting's flag travels, so that it reaches jobs too."""
        return f"TICKERASR_{name.upper()}"

    @classmethod
    def current(cls) -> Self:
        """The conf files' values, overridden by the flags of the command or recipe."""
        given = {}
        for field in dataclasses.fields(cls):
            text = os.environ.get(cls.variable(field.name))
            if text:
                given[field.name] = cls.parse(field.name, text, "command line")
        return dataclasses.replace(cls.load(), **given)

    @classmethod
    def parse(cls, name: str, text: str, where: str) -> Any:
        """For any of them, empty and 0 are the same."""
        if name == "programme":
            return super().parse(name, text or "0", where)
        return super().parse(name, "" if text == "0" else text, where)


def picture_signature() -> list[object]:
    """All but the file itself that a video's frames and their times depend on."""
    return [VERSIONS["decode_media"], MediaOptions.current().programme]


def sound_signature() -> list[object]:
    """All but the file itself and the language that a recording's samples depend on."""
    return [*picture_signature(), MediaOptions.current().audio_track]
