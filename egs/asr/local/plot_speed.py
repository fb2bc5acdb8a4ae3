#!/usr/bin/env python3
"""Plot WER against real-time factor for scored decode directories that differ in their beam, and print the figures.

example: local/plot_speed.py exp/tri/decode_beam8 exp/tri/decode_beam13 wer_against_rtf.png
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.studies.decoding_speed import plot_speed


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("decodes", nargs="+", type=Path)
    parser.paths("out")
    args = parser.parse_args()
    plot_speed(args.decodes, args.out)


if __name__ == "__main__":
    run(main)
