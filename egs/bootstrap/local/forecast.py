#!/usr/bin/env python3
"""Say what VIDEOS holds, and how much time and disk the main job will take. Stop if the disk can't hold it.

example: local/forecast.py --lang tr --encoder work/exp/encoder ~/bulletins work
"""

from pathlib import Path

from tickerasr.cli.script import Parser, boolean, jobs_of, language_of, run
from tickerasr.runs.effort import Effort
from tickerasr.runs.forecast import Request, forecast
from tickerasr.speech.encoder.spec import EncoderSpec


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("videos", "work")
    parser.language()
    parser.files("--text", "for the language models")
    parser.add_argument("--encoder", type=Path, metavar="DIR", help="from utils/choose_encoder.py")
    parser.add_argument("--effort", type=Effort, choices=list(Effort), default=Effort.NORMAL)
    parser.add_argument("--stages", type=int, nargs=2, default=(0, 99), metavar=("FIRST", "LAST"))
    parser.add_argument("--search-pictures", choices=("auto", "always"), default="auto")
    parser.add_argument("--check-disk", type=boolean, default=True, metavar="true|false")
    parser.jobs()
    args = parser.parse_args()
    encoder = EncoderSpec.read(args.encoder) if args.encoder else None
    stages = range(args.stages[0], args.stages[1] + 1)
    searches_all = args.search_pictures == "always"
    request = Request(language_of(args), args.text, encoder, stages, searches_all, jobs_of(args), args.effort)
    forecast(args.videos, args.work, request, args.check_disk)


if __name__ == "__main__":
    run(main)
