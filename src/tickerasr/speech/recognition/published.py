"""A model that is given as a folder, or by its name on Hugging Face."""

import os
import re
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.speech.encoder.hub import cached, cause_of
from tickerasr.speech.recognition.bundle import MANIFEST, Bundle

_NAME = re.compile(r"((\w[\w.-]*)/\w[\w.-]*)(?:@([\w./-]+))?", re.ASCII)


def find_model(given: str) -> Bundle:
    """OWNER/NAME, with any @REVISION, is a name unless there is a folder OWNER here. It is downloaded once."""
    match = _NAME.fullmatch(given)
    if not match or os.path.lexists(match[2]):
        return Bundle.read(Path(given).absolute())
    name, revision = match[1], match[3] or ""
    if manifest := cached(name, MANIFEST, revision):
        try:
            return Bundle.read(manifest.parent)
        except TickerAsrError:
            pass  # the download was cut short
    return Bundle.read(_download(name, revision))


def _download(name: str, revision: str) -> Path:
    from huggingface_hub import errors, hf_hub_download, snapshot_download

    try:
        # The manifest comes first, so that no other kind of model is downloaded whole.
        commit = Path(hf_hub_download(name, MANIFEST, revision=revision or None)).parent.name
        return Path(snapshot_download(name, revision=commit))
    except Exception as error:  # the client lets those of its HTTP library through, which differs between releases
        if isinstance(error, errors.EntryNotFoundError) and not isinstance(error, errors.LocalEntryNotFoundError):
            raise TickerAsrError(
                f"{name}: has no {MANIFEST} on Hugging Face, so tickerasr didn't train it. Give the model/ of a run."
            ) from None
        raise TickerAsrError(
            f"{name}: is no folder here, and could not be downloaded from Hugging Face ({cause_of(error)}). "
            "Check the path or the name, and the network. For a private model, log in with `hf auth login`."
        ) from None
