#!/usr/bin/env python3
"""Name the recordings in LOOSE, none of whose text was heard in its speech, and say what can be done about it.

example: utils/refuse_harvest.py data/loose
"""

from tickerasr.cli.script import Parser, run
from tickerasr.harvest.loose import read_sources, warn_unspoken
from tickerasr.progress import tell

_ADVICE = """error: no recording matches its text, so there is no corpus to train on.
  - Watch or listen for a minute. Most tickers show headlines that nobody reads out. Subtitles may be a translation.
  - Check --lang, and --audio-track if there are several sound tracks.
  - Compare {loose}/texts with the screen or the document.
  - If the text is spoken, give more of it: ten minutes is usually enough. Or start from a model of any language, with
    --seed-model. With scripts for text, use --recipe loose_text."""


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("loose")
    args = parser.parse_args()
    warn_unspoken(args.loose, read_sources(args.loose))
    tell(_ADVICE.format(loose=args.loose))


if __name__ == "__main__":
    run(main)
