"""Learning a built language's alphabet from the user's text."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from tickerasr.languages.alphabets.completing import Spelling, spelling_of, with_signs, with_spelling
from tickerasr.languages.alphabets.letter_use import LetterUse, letter_use, main_script, tokens_of
from tickerasr.languages.alphabets.signs import signs_in
from tickerasr.languages.alphabets.unicode_scripts import letters_of, parts_of
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.language_files import cached_copy, read_values
from tickerasr.languages.published.letters import OPTIONAL_MARK
from tickerasr.languages.published.records import is_written_in, language_record
from tickerasr.progress import tell_once, warn

_SHORT_TEXT = 300  # letters, among which none can be called rare
_ENOUGH_TO_TRAIN = 10  # times that a letter is seen
_SHARE_OF_SMALL_TEXT = 1 / 1000  # of the letters, where the text is too small for that many
_SHARE_OF_LARGE_TEXT = 1 / 20_000  # below which they are slips and foreign names, however many
_SHARE_OF_WORDS = 0.01  # in a list of words. It is high, so that lists of one language seldom get different phones
_PHONETIC = re.compile("[\u0250-\u02b8\u02c8\u02cc\u02d0\u02e5-\u02e9]")
_SHARE_IN_IPA = 0.3  # of the words have such a letter, and the language doesn't
_FEWEST_IN_IPA = 3


def is_built(name: str, language: Language) -> bool:
    """Whether this value of --lang is a code, and not that of one of our own files."""
    return bool(language.base) and not name.lower().endswith(".toml")


def in_phonetic_letters(name: str, language: Language, tokens: Mapping[str, int]) -> Language:
    """If the tokens are in IPA, the language without its voice and its word list, which know only its own spelling."""
    if name.lower().endswith(".toml") or not (language.voice or language.wordlist):
        return language
    own = set(language.written_letters)
    phonetic = sum(count for token, count in tokens.items() if not own.issuperset(_PHONETIC.findall(token)))
    if phonetic < max(_SHARE_IN_IPA * sum(tokens.values()), _FEWEST_IN_IPA):
        return language
    from tickerasr.languages.published.building import published_language  # slow to import

    tell_once(f"The text is in IPA, and not in the spelling of {language.name}, so its letters are learnt from it.")
    code = (language.base or language.code).partition("-")[0]
    values = published_language(f"{code}-Latn") or {}
    kept = {key: value for key, value in values.items() if key not in ("voice", "wordlist", "numbers", "capitals")}
    learnable = {"apostrophe": "keep", "guessed_letters": True, "sound_out": True}
    return load_language(str(cached_copy(kept | learnable, f"{code}.toml")))


def learnt_language(language: Language, spoken: Counter[str], written: Counter[str]) -> Language | None:
    """A built language with the letters of these tokens. None if they have no letter that it lacks.

    Transcripts are also judged by themselves, so that much other text can't make their letters look rare.
    """
    tokens = spoken + written
    start = _in_script(language, main_script(spoken) or main_script(tokens))
    if _is_left_to_its_voice(start):
        return None if start is language else start
    values = read_values(start.path)
    record = language_record(start.base)
    uses = [letter_use(each, record.script, start.respell) for each in (tokens, spoken)]
    spelling = Spelling()
    for use in uses:
        spelling |= spelling_of(use, _fewest_in_text(use), values, record)
    only = start.guessed_letters and bool(spelling.letters)
    values = with_spelling(values, spelling, record, only=only)
    for each in (spoken, tokens):
        values = with_signs(values, signs_in(each, is_well_known=bool(start.wordlist)))
    learnt = _language_of(values, uses[0], start)
    is_needless = learnt is language and not _strays(uses[0], language)
    return None if is_needless else learnt


def language_for(name: str, transcripts: Iterable[str]) -> Language:
    """That of --lang, with the letters that a run would learn from these."""
    tokens = tokens_of(transcripts)
    language = in_phonetic_letters(name, load_language(name), tokens)
    has_letters = is_built(name, language) and main_script(tokens)
    return (has_letters and learnt_language(language, tokens, Counter())) or language


def fitted_to_words(language: Language, words: Iterable[str]) -> Language:
    """A built language with the letters that are common in these words, beside all that it has."""
    tokens = dict.fromkeys(words, 1)
    script = main_script(tokens)
    signs = signs_in(tokens, is_well_known=bool(language.wordlist))
    is_little_known = not language.wordlist and not language.voice
    is_romanised = script == "Latn" and (is_little_known or any(map(str.isdigit, signs)))
    if language.guessed_letters or is_romanised or (is_little_known and is_written_in(language.base, script)):
        language = _in_script(language, script)
    if _is_left_to_its_voice(language):
        return language
    values = read_values(language.path)
    record = language_record(language.base)
    use = letter_use(tokens, record.script, language.respell)
    spelling = spelling_of(use, max(_SHARE_OF_WORDS * use.words, 1), values, record)
    return _language_of(with_signs(with_spelling(values, spelling, record), signs), use, language)


def _in_script(language: Language, script: str) -> Language:
    """The same language as it is written in that script, unless its code names another."""
    code, _, named = language.base.partition("-")
    if named or not letters_of(script) or set(parts_of(script)) & set(parts_of(language_record(code).script)):
        return language
    if not language.guessed_letters:
        warn(f"the text is not in the script of {language.name}, so it is taken as {code}-{script}. Check --lang.")
    return load_language(f"{code}-{script}")


def _is_left_to_its_voice(language: Language) -> bool:
    """No list has all the ideographs or syllables, and they are not the phones."""
    return language.has_many_letters and bool(language.voice)


def _fewest_in_text(use: LetterUse) -> float:
    total = use.letters.total()
    if total < _SHORT_TEXT:
        return 1
    return max(2, min(_SHARE_OF_SMALL_TEXT * total, _ENOUGH_TO_TRAIN), _SHARE_OF_LARGE_TEXT * total)


def _strays(use: LetterUse, language: Language) -> list[str]:
    return [letter for letter in use.letters if letter not in language.letters and not OPTIONAL_MARK.match(letter)]


def _language_of(values: Mapping[str, Any], use: LetterUse, start: Language) -> Language:
    """`start` itself if nothing differs, so that what was made with it stays up to date."""
    if any(letter.isalpha() and not start.pronounce(letter) for letter in _strays(use, start)):
        values = {**values, "sound_out": True}
    if values == read_values(start.path):
        return start
    return load_language(str(cached_copy(dict(values), start.path.name)))
