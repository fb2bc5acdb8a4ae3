#!/usr/bin/env python3
"""Sort a data directory in place, and keep the utterances that all its files have. The old files go to .backup/.

example: utils/fix_data_dir.py data/train
"""

from tickerasr.cli.script import Parser, run
from tickerasr.kaldi.formats.validate import fix
from tickerasr.progress import say


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("data")
    parser.encoding()
    args = parser.parse_args()
    kept, total, backup = fix(args.data)
    say(f"{args.data}: kept {kept} of {total} utterances. The old files are in {backup}.")


if __name__ == "__main__":
    run(main)
