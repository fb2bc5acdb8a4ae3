"""The licence of a pretrained encoder, for a card."""

import re
from pathlib import Path

from tickerasr.encoder.spec import EncoderSpec

_KNOWN = {
    "openai/whisper-tiny": "Apache-2.0",
    "openai/whisper-base": "Apache-2.0",
    "openai/whisper-small": "Apache-2.0",
    "facebook/w2v-bert-2.0": "MIT",
}
_CARD = "README.md"
_FRONT_MATTER = re.compile(r"\s*---\n(.*?)\n---", re.DOTALL)
# Of a list of several, the first alone would mislead.
_LICENCE = re.compile(r"^license:\s*(?:- +|\[)?[\"']?([\w.+-]+)[\"']?\]? *$(?!\s*- )", re.MULTILINE)


def licence_of(encoder: EncoderSpec) -> str:
    """Empty if it isn't known."""
    if encoder.revision and encoder.name in _KNOWN:
        return _KNOWN[encoder.name]
    card = _downloaded_card(encoder) if encoder.revision else Path(encoder.name) / _CARD
    if card is None or not card.is_file():
        return ""
    front_matter = _FRONT_MATTER.match(card.read_text(encoding="utf-8-sig", errors="replace"))
    stated = _LICENCE.search(front_matter[1]) if front_matter else None
    return stated[1] if stated else ""


def _downloaded_card(encoder: EncoderSpec) -> Path | None:
    import huggingface_hub as hub  # slow to import, and most cards need none

    try:
        return Path(hub.hf_hub_download(encoder.name, _CARD, revision=encoder.revision))
    except Exception:  # the client lets those of its HTTP library through, and no card is worth a failed run
        return None
