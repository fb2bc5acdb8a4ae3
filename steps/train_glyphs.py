#!/usr/bin/env python3
"""Make a language's seed reader: glyph HMMs, a character LM and their graph.

Subtitles need no reader. So with --optional, or for a language that has no published alphabet, a script that nothing
here can read gets a warning and an OUT without a reader.

example: steps/train_glyphs.py --lang tr --font channel.ttf exp/glyphs
"""

from tickerasr.cli.script import Parser, compute_of, language_of, run, settings_of
from tickerasr.errors import TickerAsrError
from tickerasr.languages.language import Language
from tickerasr.pictures.glyphs.scripts import packaged_scripts
from tickerasr.pictures.reading.choice import other_reader
from tickerasr.pictures.reading.options import GlyphOptions, ReaderOptions
from tickerasr.pictures.reading.seed import ensure_seed
from tickerasr.pictures.ticker.fonts import training_faces
from tickerasr.progress import warn
from tickerasr.work.step import Step

_MOST_LETTERS = 0.9  # of a language's, which a font must have to be trained on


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
    language = language_of(args)
    is_optional = (args.optional or language.guessed_letters) and reader == "auto" and not args.font
    obstacle = _obstacle(language, options) if is_optional else ""
    if obstacle:
        warn(f"only subtitles can be read, and no text in pictures. {obstacle}")
        with Step(args.out, [], "no reader").building():
            return
    ensure_seed(language, options, args.font, args.text, args.out, compute_of(args), reader)


def _obstacle(language: Language, options: GlyphOptions) -> str:
    """Why the language can have no reader, if it can't."""
    try:
        if other_reader(language, "auto", has_fonts=False) or packaged_scripts(language):
            return ""
    except TickerAsrError as error:
        return str(error)
    for face in training_faces(options.without_fonts):
        if sum(map(face.has, language.letters)) > _MOST_LETTERS * len(language.letters):
            return ""
    return f"No font has the letters of {language.name}. Name one with --font."


if __name__ == "__main__":
    run(main)
