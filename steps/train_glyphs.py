#!/usr/bin/env python3
"""Make a language's seed reader: glyph HMMs, a character LM and their graph.

Subtitles need no reader. So with --optional, or for a language that has no published alphabet, a script that nothing
here can read gets a warning and an OUT without a reader.

example: steps/train_glyphs.py --lang tr --font channel.ttf exp/glyphs
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions, SeedRequest
from tickerasr.pictures.reading.seed import train_glyphs


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("out")
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.add_argument("--optional", action="store_true", help="go on if no reader can be had for the language")
    parser.compute()
    parser.settings(ReaderOptions)
    parser.settings(GlyphOptions)
    args = parser.parse_args()
    options = settings_of(args, GlyphOptions)
    reader = settings_of(args, ReaderOptions).reader
    request = SeedRequest(language_of(args), compute_of(args), args.font, args.text, reader, options)
    train_glyphs(request, args.out, optional=args.optional)


if __name__ == "__main__":
    run(main)
