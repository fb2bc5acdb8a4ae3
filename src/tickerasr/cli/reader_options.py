"""The options of the scripts that make a seed reader."""

import argparse

from tickerasr.cli.script import Parser, compute_of, language_of, settings_of
from tickerasr.pictures.reading.options import ReaderOptions, SeedRequest


def add_reader_options(parser: Parser) -> None:
    parser.language()
    parser.files("--font", "a font like the channel's, to learn as well")
    parser.files("--text", "text like the ticker's, for the character LM")
    parser.compute()
    parser.settings(ReaderOptions)


def request_of(args: argparse.Namespace) -> SeedRequest:
    return SeedRequest(
        language_of(args), compute_of(args), args.font, args.text, settings_of(args, ReaderOptions).reader
    )
