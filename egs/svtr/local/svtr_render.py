#!/usr/bin/env python3
"""Render egs/svtr's train, dev and test clips in each condition. The text that is left over goes to OUT/lm.txt.

example: local/svtr_render.py --lang tr --text news.txt work/clips
"""

from tickerasr.cli.script import Parser, jobs_of, language_of, run
from tickerasr.studies.sliding_text.clips import SvtrOptions, render_clips


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--text", "a sentence a line (default: made-up text)")
    parser.jobs()
    args = parser.parse_args()
    render_clips(language_of(args), args.text, SvtrOptions.load(), args.out, jobs_of(args))


if __name__ == "__main__":
    run(main)
