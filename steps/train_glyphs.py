#!/usr/bin/env python3
"""Make a language's seed reader: glyph HMMs, a character LM and their graph.

example: steps/train_glyphs.py --lang tr --font channel.ttf exp/glyphs
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.reading.options import GlyphOptions, ReaderOptions
from tickerasr.reading.seed import ensure_seed


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.compute()
    parser.settings(ReaderOptions)
    parser.settings(GlyphOptions)
    args = parser.parse_args()
    options = settings_of(args, GlyphOptions)
    reader = settings_of(args, ReaderOptions).reader
    ensure_seed(language_of(args), options, args.font, args.text, args.out, compute_of(args), reader)


if __name__ == "__main__":
    run(main)
