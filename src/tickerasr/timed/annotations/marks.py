"""Transcribers' marks, and what is said once they are gone. docs/annotations.md has the table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import regex

from tickerasr.timed.wording import is_transcribers_mark, names_a_sound

UNKNOWN = "<unk>"
_PAUSES = {"sil", "sp", "<sil>", "<p:>", "<p>", "<eps>", "<usb>", "#", "%ignore%"}
_PAUSES_AMONG_UTTERANCES = {"silent", "silence", "sounding", "pause"}  # in a tier of words, they are words
_UNCLEAR = r"x{2,}|\?+|\*{2,}|unk(?:nown)?|ui|spn|unclear|unintelligible|inaudible|ininteligible|incompr\w+"
_BRACKETED_UNCLEAR = regex.compile(rf"(?i)(?:\(\(?|\[|<<?|\{{) ?(?:{_UNCLEAR}) ?(?:\)\)?|\]|>>?|\}})|\(\( *\)\)|\( +\)")
_BARE_UNCLEAR = regex.compile(r"(?i)(?<!\S)(?:x{3,}|yyy|\?{3,}|\*{3,}|^spn$)(?![^\s.,;!?])")
_COMMENT = regex.compile(r"\(\([^()]*+\)\)|\{[^{}]*+\}|\((?:\d*[.,]\d+|\.{1,3}|-{1,3})\)|&=\S+|(?<=\w)@s:[a-z]{3}\b")
_TAGGED = regex.compile(r"<(\w{1,20})(?: [^<>]{0,80})?>(.{0,2000}?)</\1>")
_LABELLED = regex.compile(r"<<\w{1,8}>([^<>]*+)>")  # as DoReCo has a filled pause or a false start
_ANGLED = regex.compile(r"<([^<>]*+)>")
_SQUARE = regex.compile(r"\[([^][]*+)\]")
_ROUND = regex.compile(r"\(([^()]*+)\)")
_BOUNDARY = regex.compile(r"(?<=[\p{L}\p{M}\p{Sk}\d'’])[-=‑]+(?=[\p{L}'’])")
_ZERO = regex.compile(r"[-=]∅|∅[-=]")  # a morpheme with no sound
_SEGMENTED = 0.1  # of the words have a boundary, in a tier that marks morphemes
_HELD = "\0"  # stands for UNKNOWN meanwhile


@dataclass(frozen=True)
class Conventions:
    """Those of one tier."""

    is_of_words: bool = False
    brackets_all: bool = False  # as a phonetic transcription does
    boundaries: str = "="  # the signs that part morphemes

    @classmethod
    def of(cls, texts: Sequence[str], is_of_words: bool, letters: str) -> Self:
        words = [word for text in texts for word in text.split()]
        is_segmented = sum(bool(_BOUNDARY.search(word)) for word in words) >= _SEGMENTED * len(words)
        boundaries = "".join(sign for sign in ("-=‑" if is_segmented else "=") if sign not in letters)
        brackets_all = sum(bool(_SQUARE.fullmatch(text)) for text in texts) > max(len(texts) / 2, 1)
        return cls(is_of_words, brackets_all, boundaries)

    def said(self, text: str, is_overlapped: bool) -> str:
        """Square brackets hold words only where someone else speaks at the same time. Otherwise they are a remark."""
        if text.lower() in _PAUSES or (not self.is_of_words and text.lower() in _PAUSES_AMONG_UTTERANCES):
            return ""

        def in_square(match: regex.Match[str]) -> str:
            is_in_a_word = (match.string[: match.start()][-1:] + match.string[match.end() :][:1]).strip().isalpha()
            is_said = is_overlapped or self.brackets_all or is_in_a_word
            return match[1] if is_said and not is_transcribers_mark(match[1]) else " "

        text = _BARE_UNCLEAR.sub(_HELD, _BRACKETED_UNCLEAR.sub(f" {_HELD} ", text))
        text = _LABELLED.sub(r"\1", _TAGGED.sub(r"\2", _COMMENT.sub(" ", text)))
        text = _ANGLED.sub(
            lambda match: " " if is_transcribers_mark(match[1]) or match[0] in _PAUSES else match[1], text
        )
        text = _ROUND.sub(lambda match: " " if names_a_sound(match[1]) else match[1], _SQUARE.sub(in_square, text))
        text = _BOUNDARY.sub(lambda match: match[0].strip(self.boundaries), _ZERO.sub("", text))
        return " ".join(text.replace(_HELD, f" {UNKNOWN} ").split())
