#!/usr/bin/env python3
"""Give WORK the answers of earlier reviews of its sound, from their second copy, and copy those that only it has.

The copy is in ~/.local/share/tickerasr/answers, or under XDG_DATA_HOME.

example: local/find_answers.py --lang tr work/bootstrap
"""

from tickerasr.cli.script import Parser, language_of, run
from tickerasr.harvest.review.answers import Sounds, language_key
from tickerasr.harvest.review.copies import synchronise


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("work")
    parser.language()
    args = parser.parse_args()
    synchronise(args.work, Sounds.of(args.work), language_key(language_of(args)))


if __name__ == "__main__":
    run(main)
