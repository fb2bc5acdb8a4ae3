#!/usr/bin/env python3
"""The share of the words that numbers are spelled with in news text, which no word list knows.

TEXTS has a folder for each language, with running text in *.txt and word lists in freq_*.txt. The other lists are
wordfreq's, and Hunspell's, which has every form of a word. A number word is one that a line gains when its numbers are
spelled. On Debian, install hunspell and hunspell-{en-us,es,hr,ro,ru,sr,tr}.

example: benchmarks/number_words.py texts
"""

import re
import subprocess
from collections import Counter
from dataclasses import replace

from tickerasr.cli.script import Parser, run
from tickerasr.files import read_lines
from tickerasr.languages.language import load_language
from tickerasr.languages.normalise import Normaliser
from tickerasr.languages.numbers.style import Numbers
from tickerasr.languages.wordlists import packaged_frequencies, read_counts
from tickerasr.runs.report.tables import table

_LISTED = 6
_DICTIONARIES = {
    "en": "en_US",
    "es": "es_ES",
    "hr": "hr_HR",
    "ro": "ro_RO",
    "ru": "ru_RU",
    "sr": "sr_Latn_RS",
    "tr": "tr_TR",
}


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("texts")
    args = parser.parse_args()
    rows = []
    for folder in sorted(path for path in args.texts.iterdir() if path.is_dir()):
        language = load_language(folder.name)
        lists = sorted(folder.glob("freq_*.txt"))
        known = set(packaged_frequencies(language)).union(*(read_counts(path, language) for path in lists))
        spelling = Normaliser(language)
        plain = Normaliser(replace(language, numbers=Numbers()))
        words: Counter[str] = Counter()
        for path in sorted(set(folder.glob("*.txt")) - set(lists)):
            for line in read_lines(path):
                gained = Counter(spelling.words(line)) - Counter(plain.words(line))
                written = re.findall(r"[^\W\d]+", language.fold(line))  # such as the her of HER2
                words += Counter({word: count for word, count in gained.items() if word not in written})
        unknown = Counter({word: count for word, count in words.items() if word not in known})
        rare = unknown.total()
        unknown = Counter({word: unknown[word] for word in _misspelt(list(unknown), language.code)})
        commonest = " ".join(word for word, _ in unknown.most_common(_LISTED))
        shares = (100 * count / words.total() for count in (rare, unknown.total()))
        rows.append([language.name, words.total(), *shares, commonest])
    print(table(["language", "number words", "not in a frequency list %", "nor in Hunspell's %", "such as"], rows))


def _misspelt(words: list[str], code: str) -> set[str]:
    command = ["hunspell", "-i", "utf-8", "-d", _DICTIONARIES[code], "-G"]
    right = subprocess.run(command, input="\n".join(words), capture_output=True, text=True, check=True, timeout=60)
    return set(words) - {word for word in right.stdout.split() if word.isalpha()}


if __name__ == "__main__":
    run(main)
