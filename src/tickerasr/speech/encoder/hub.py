"""Files from Hugging Face. One that is in its cache is taken from there, and nothing is asked of the Hub."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tickerasr.errors import TickerAsrError
from tickerasr.files import cache_folder
from tickerasr.progress import warn
from tickerasr.work.step import shared_sha256

DEFAULT = "openai/whisper-small"
DEFAULT_REVISION = "973afd24965f72e36ca33b3055d56a652f456b4d"  # that the figures were measured with
_DEFAULT_DIGESTS = {
    "config.json": "e6a2b489da1b5aed65a8eb8d1e7466fa867ad5643a8bc138ba708bd56b2875c4",
    "model.safetensors": "1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b",
}
_SHA256 = re.compile("[0-9a-f]{64}")


class EncoderMissing(TickerAsrError):
    """It could not be had, though another try or another machine might have it."""


class NoSuchFile(EncoderMissing):
    """The Hub has the model, but not this file."""


class Fetched(NamedTuple):
    path: Path
    sha256: str


def cached(name: str, file: str, revision: str) -> Path | None:
    import huggingface_hub as hub  # slow to import, and most commands need none

    found = hub.try_to_load_from_cache(name, file, revision=revision or None)
    return Path(found) if isinstance(found, str) else None


def fetch(name: str, file: str, revision: str) -> Fetched:
    """Download it if need be, and again if its digest is wrong. The client itself checks only the size."""
    found = _digested(cached(name, file, revision) or _download(name, file, revision))
    if _is_sound(found, name, file, revision):
        return found
    warn(f"{name}: the copy of its {file} is damaged, so that is downloaded again.")
    if found.path.is_symlink():
        with suppress(OSError):  # the client would keep this link, even to a blob of another name
            found.path.unlink()
    found = _digested(_download(name, file, revision, anew=True))
    if not _is_sound(found, name, file, revision):
        raise EncoderMissing(
            f"The encoder {name} arrives damaged: its {file} has the wrong SHA-256. Check any proxy, and the disk."
        )
    return found


def weights_sha256(path: Path) -> str:
    """Reading a gigabyte would be most of a short recording's time."""
    return shared_sha256(path, cache_folder() / "encoders" / "digests")


def _digested(path: Path) -> Fetched:
    return Fetched(path, weights_sha256(path))


def _is_sound(found: Fetched, name: str, file: str, revision: str) -> bool:
    """In the cache a large file is a link to a blob, which is named by the SHA-256 that the Hub states."""
    if (name, revision) == (DEFAULT, DEFAULT_REVISION) and file in _DEFAULT_DIGESTS:
        return found.sha256 == _DEFAULT_DIGESTS[file]
    blob = Path(os.readlink(found.path)) if found.path.is_symlink() else found.path
    is_stated = blob.parent == Path("../../blobs") and _SHA256.fullmatch(blob.name)
    return not is_stated or found.sha256 == blob.name


def _download(name: str, file: str, revision: str, *, anew: bool = False) -> Path:
    from huggingface_hub import constants, errors, hf_hub_download

    constants.HF_HUB_DISABLE_TELEMETRY = True  # for a program that loaded the client before it imported tickerasr
    try:
        return Path(hf_hub_download(name, file, revision=revision or None, force_download=anew))
    except Exception as error:  # the client lets those of its HTTP library through, which differs between releases
        if isinstance(error, errors.EntryNotFoundError) and not isinstance(error, errors.LocalEntryNotFoundError):
            raise NoSuchFile(f"The encoder {name} has no {file} on Hugging Face.") from None
        cause = cause_of(error)
        raise EncoderMissing(
            f"The encoder {name} could not be downloaded from Hugging Face ({cause}). Check its name and the network."
        ) from None


def cause_of(error: Exception) -> str:
    return next(iter(str(error).strip().splitlines()), type(error).__name__).rstrip(".")
