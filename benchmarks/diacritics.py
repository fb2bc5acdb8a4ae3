#!/usr/bin/env python3
"""Strip a text's diacritics, restore them, and count the words that come out wrong.

example: benchmarks/diacritics.py --lang hr --train news.txt --train frequencies.txt held_out.txt
"""

import tempfile
from collections import Counter
from pathlib import Path

from measure import measure

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.files import read_lines, write_lines
from tickerasr.languages.lm.diacritics import bare_letters
from tickerasr.runs.report.tables import table


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("text")
    parser.language()
    parser.files("--train", "as for tickerasr diacritics")
    args = parser.parse_args()
    language = language_of(args)
    marks = bare_letters(language) | {"i": "i"}  # whose capital has a dot in Turkish
    bare = str.maketrans(marks | {language.upper(letter): base.upper() for letter, base in marks.items()})
    truth = list(read_lines(args.text))
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "plain.txt"
        write_lines(plain, (line.translate(bare) for line in truth))
        done = measure(
            "tickerasr", "diacritics", plain, "--lang", args.lang, *(f"--train={path}" for path in args.train)
        )
    words = " ".join(truth).split()
    counted = sum(any(map(str.isalpha, word)) for word in words)
    wrong = Counter(nothing=sum(word != word.translate(bare) for word in words))
    wrong["restored"] = sum(a != b for a, b in zip(words, done.output.split(), strict=True))
    print(f"{counted} words, {done.seconds:.1f} s\n")
    print(table(["", "words wrong %"], [[name, 100 * count / counted] for name, count in wrong.items()]))


if __name__ == "__main__":
    run(main)
