"""The licence of a pretrained encoder, for a card."""

import re

from tickerasr.speech.encoder.checkpoint import CARD
from tickerasr.speech.encoder.hub import cached
from tickerasr.speech.encoder.spec import EncoderSpec

_KNOWN = {
    "openai/whisper-tiny": "Apache-2.0",
    "openai/whisper-base": "Apache-2.0",
    "openai/whisper-small": "Apache-2.0",
    "facebook/w2v-bert-2.0": "MIT",
}
_FRONT_MATTER = re.compile(r"\s*---\n(.*?)\n---", re.DOTALL)
# Of a list of several, the first alone would mislead.
_LICENCE = re.compile(r"^license:\s*(?:- +|\[)?[\"']?([\w.+-]+)[\"']?\]? *$(?!\s*- )", re.MULTILINE)


def licence_of(encoder: EncoderSpec) -> str:
    """Empty if it isn't known."""
    if encoder.revision and encoder.name in _KNOWN:
        return _KNOWN[encoder.name]
    if encoder.revision:
        card = cached(encoder.name, CARD, encoder.revision)
    else:
        card = next((folder / CARD for folder in encoder.folders() if (folder / CARD).is_file()), None)
    if card is None:
        return ""
    front_matter = _FRONT_MATTER.match(card.read_text(encoding="utf-8-sig", errors="replace"))
    stated = _LICENCE.search(front_matter[1]) if front_matter else None
    return stated[1] if stated else ""
