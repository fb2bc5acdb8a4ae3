"""What a tier's name, type and content say of it, whatever the language is."""

import re
from enum import Enum, auto
from typing import NamedTuple

from tickerasr.timed.annotations.tiers import Tier


class Role(Enum):
    UNKNOWN = auto()
    SPEECH = auto()
    TRANSLATION = auto()
    SPEAKERS = auto()
    OTHER = auto()


# The first that fits wins, so `utterance_translation` is a translation.
_WORDS = {
    Role.OTHER: r"phones?|phonemes?|syll\w*|confidence|draft|tones|gloss\w*|glosa\w*|morph\w*|lemmas?|notes?|notas?"
    r"|comments?|comm|comentari\w*|commentaires?|kommentar\w*|remarks?|segnum|gestures?|gaze|events?|noises?|titles?"
    r"|part of speech|ids?|silences",
    Role.TRANSLATION: r"translat\w*|tradu[cçz]\w*|trad|übersetzung\w*|vertaling|terjemahan|перевод\w*|free|literal",
    Role.SPEECH: r"transcri\w*|transkri\w*|транскрип\w*|utterances?|utt|sentences?|phrases?|frases?|ort|ort[ho]\w*"
    r"|text[eo]?|txt?|speech|spch|äußerung|words?",
}
# Toolbox's markers and the like. In capitals they are more likely someone's initials.
_MARKERS = {
    Role.OTHER: r"ref|mb|mr|g[elnr]|gls|ps|pos|n[gpqt]|not|dt|cm|mau|kan|phon|cf|msa|hn|type|tone|segments?",
    Role.TRANSLATION: r"ft[a-z]?|f[enr]|lit",
    Role.SPEECH: r"t|or|po|trs",
}
_IN_A_NAME = {role: re.compile(rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])", re.I) for role, words in _WORDS.items()}
_SPEAKERS = re.compile(r"speakers?|participants?|spk|hablantes?|locuteurs?|sprecher|falantes?", re.I)
_FLEX = re.compile(r"(?:(?P<speaker>.*)_)?(?P<unit>phrase|word|morph)-(?P<item>[a-zA-Z]+)(?:-(?P<language>.+))?")
_PARTS = re.compile(r"[\W_]+")
_PAUSES = {"silent", "sounding", "sil", "sp", "speech", "nonspeech"}  # as Praat and aligners mark them
_SHORTEST_WORD = 0.11  # seconds, as a rule; a tier of shorter labels is of phones
_LONGEST_PHONE = 4  # characters
_FEW_STEMS = 0.1  # of the annotations, in a tier of numbered names


class Reading(NamedTuple):
    """A tier's name, taken apart."""

    role: Role
    rest: str  # less the speaker, and so the same for each speaker's tier of one kind
    speaker: str = ""
    language: str = ""


def read_name(tier: Tier) -> Reading:
    if flex := _FLEX.fullmatch(tier.name):
        role = Role.SPEECH if flex["item"] == "txt" and flex["unit"] != "morph" else Role.OTHER
        if flex["unit"] == "phrase" and flex["item"] in ("gls", "lit"):
            role = Role.TRANSLATION
        return Reading(role, tier.name[flex.start("unit") :], flex["speaker"] or "", flex["language"] or "")
    rest, _, speaker = tier.name.partition("@")
    if not speaker and " - " in rest:  # as aligners name them
        speaker, _, rest = rest.rpartition(" - ")
    if tier.participant:
        rest = re.sub(rf"(?<![^\W_]){re.escape(tier.participant)}(?![^\W_])", "", rest)
    return Reading(role_of(rest), rest.strip(" -_"), speaker.strip())


def role_of(name: str) -> Role:
    """Of a tier, or of its type."""
    if _SPEAKERS.fullmatch(name.strip()):
        return Role.SPEAKERS
    parts = _PARTS.split(name.strip(" -_"))
    for role, words in _IN_A_NAME.items():
        markers = parts if role != Role.SPEECH or len(parts) == 1 else ()
        if words.search(name) or any(re.fullmatch(_MARKERS[role], part) for part in markers):
            return role
    return Role.UNKNOWN


def name_as_speaker(tier: Tier) -> str:
    """What is left of its name without the words for speech."""
    return _IN_A_NAME[Role.SPEECH].sub("", tier.name).strip(" -_@")


def has_no_words(tier: Tier) -> bool:
    """It has codes, numbers, phones or pauses."""
    texts = [annotation.text for annotation in tier.filled]
    if tier.has_vocabulary or _PAUSES.issuperset(texts) or not any(c.isalpha() for text in texts for c in text):
        return True
    stems = {re.sub(r"\d+", "", text) for text in texts}
    is_numbered = len(set(texts)) > len(stems) and all(any(map(str.isdecimal, text)) for text in texts)
    if is_numbered and len(stems) <= max(1, _FEW_STEMS * len(texts)) and len(set(texts)) > len(texts) / 2:
        return True
    return 0 < tier.usual_length < _SHORTEST_WORD and max(map(len, texts)) <= _LONGEST_PHONE
