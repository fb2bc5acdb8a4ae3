"""List the languages that have published data, or say what one has and lacks, and print its file.

--lang takes any ISO 639 code, listed or not.
To change a language, save that file, keep the lines that you change, and give it as --lang.

example: tickerasr languages mt > mt.toml
"""

import sys
from collections.abc import Iterator

from tickerasr.cli.script import Parser
from tickerasr.files import read_lines
from tickerasr.languages.language import Language, load_language
from tickerasr.languages.language_files import LANGUAGES
from tickerasr.languages.published.building import listed_records, what_is_published
from tickerasr.languages.published.records import usual_script
from tickerasr.media.tesseract import installed_models, package_of
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.choice import prefers_ppocr, prefers_tesseract
from tickerasr.progress import say
from tickerasr.runs.report.tables import table
from tickerasr.speech.recognition.ideographs import HAN, has_readings
from tickerasr.speech.recognition.phone_sets import source_for

_SOURCES = {"spelling": "from the letters", "espeak": "espeak-ng's", "cmudict": "CMUdict's, then espeak-ng's"}


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr languages")
    parser.add_argument("code", nargs="?", help="an ISO 639 code, or a language's .toml file")
    args = parser.parse_args(argv)
    if args.code is None:
        print(table(["code", "language", "script", "word list", "voice", "numbers", "Tesseract"], sorted(_rows())))
        say("Any other ISO 639 code works too. Its alphabet is learnt from your text.")
        return
    language = load_language(args.code)
    summary = "\n".join(f"# {line}" for line in _summary(language))
    lines = [line for line in read_lines(language.path) if not line.startswith("complete = ")]
    if language.path.parent == LANGUAGES:
        lines.insert(0, f'base = "{language.code}"')
    content = "\n".join(lines)
    parts = (content, summary) if sys.stdout.isatty() else (summary, content)  # on a terminal, the top scrolls away
    print(*parts, sep="\n\n")


def _rows() -> Iterator[list[str]]:
    seen = set()
    for record in listed_records():
        is_usual = usual_script(record.language) == record.script
        code = record.language if is_usual else f"{record.language}-{record.script}"
        if code not in seen:
            seen.add(code)
            parts = what_is_published(record)
            has = ("yes" if parts[key] else "" for key in ("wordlist", "voice", "numbers"))
            yield [code, record.preferred_name or record.name, record.script, *has, parts["tesseract"]]


def _summary(language: Language) -> Iterator[str]:
    direction = "right to left" if language.is_right_to_left else "left to right"
    yield f"{language.name}: {len(language.letters)} letters, written {direction}."
    if language.guessed_letters:
        yield "Alphabet: none is published, so this one is a guess. The recipes learn the real one from your text."
    yield f"Reader: {_reader(language)}."
    if language.wordlist:
        yield f"Word list: wordfreq's {language.wordlist}."
    else:
        yield "Word list: none. Give --text, for the reader and for the recogniser's vocabulary."
    if language.voice:
        yield f"Voice: espeak-ng's {language.voice}."
    else:
        yield "Voice: none. Harvesting borrows one, and there is no demonstration."
    yield f"Pronunciations: {_pronunciations(language)}."
    numbers = language.numbers
    if not numbers.locale:
        yield "Numbers: CLDR can't spell them, so figures stay figures."
        return
    parts = {"ordinals": numbers.ordinal, "decimals": numbers.decimal_word, "dates": numbers.months}
    others = {
        "minus": numbers.minus,
        "ranges": numbers.range,
        "fractions": numbers.common_fractions or numbers.fraction,
    }
    lacking = [name for name, part in {**parts, **others, "%": numbers.units.get("%")}.items() if not part]
    yield f"Numbers: CLDR's {numbers.locale}" + (f", without {', '.join(lacking)}." if lacking else ".")


def _pronunciations(language: Language) -> str:
    if has_readings(language.voice):
        return f"{'pinyin from pypinyin' if language.voice == 'cmn' else 'jyutping from ToJyutping'}, without tones"
    source = source_for(language)
    if source == "espeak" and HAN.search(language.letters):
        return f"{_SOURCES[source]}. Ideographs have none, so give their readings in --lexicon"
    return _SOURCES[source]


def _reader(language: Language) -> str:
    model = language.tesseract
    tesseract = f"Tesseract's {model}" + ("" if model in installed_models() else f" (install {package_of(model)})")
    if prefers_ppocr(language):
        return f"PaddleOCR's recogniser; --reader tesseract takes {tesseract}"
    if prefers_tesseract(language, has_fonts=False):
        return tesseract if model else "none. No glyph models know its script, and Tesseract has no model for it"
    scripts = packaged_scripts(language)
    glyphs = f"the glyph network, as {scripts.path.stem}" if scripts else "glyph models that are trained on first use"
    return glyphs + (f"; --reader tesseract takes {tesseract}" if model else "")
