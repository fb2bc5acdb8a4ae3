"""Print a text with its diacritics restored. Case, punctuation and layout stay as they are.

A training file is properly spelled running text, or has lines of `word count`. More of both is better.

example: tickerasr diacritics plain.txt --lang hr --train news.txt --train frequencies.txt > restored.txt
"""

import sys

from tickerasr.cli.script import Parser, language_of
from tickerasr.files import exact_lines
from tickerasr.languages.lm.diacritics import Restorer, read_training, require_diacritics
from tickerasr.languages.wordlists import packaged_frequencies


def main(argv: list[str]) -> None:
    parser = Parser(__doc__, "tickerasr diacritics")
    parser.paths("text")
    parser.language()
    parser.files("--train", "text or word counts to learn from, beside the language's packaged word list")
    args = parser.parse_args(argv)
    language = language_of(args)
    next(exact_lines(args.text), "")  # so that a bad file is refused before the training
    training = read_training(args.train, language)
    if args.train:  # the packaged list would hide a wrong choice of files
        require_diacritics(training.counts, args.train, language)
    restorer = Restorer(language, training, [packaged_frequencies(language)])
    sys.stdout.buffer.writelines(line.encode() for line in restorer(exact_lines(args.text)))
