"""Recognise a spoken letter or a spelled sequence. With --names, print the names that fit best, with scores.

Each line has a file's id and its letters. With --names, a line for each match follows: id, score, name.

example: tickerasr spell --model work/spelling/model call.wav --names surnames.txt
"""

from pathlib import Path

from tickerasr.cli.script import Parser, each_file, positive
from tickerasr.errors import TickerAsrError
from tickerasr.files import read_lines
from tickerasr.media.audio import audio_blocks, read_audio
from tickerasr.media.sound import Remarks
from tickerasr.progress import warn
from tickerasr.speech.audio.speech import detect_speech
from tickerasr.speech.spelling.names import NameList
from tickerasr.speech.spelling.speller import Speller

_LONGEST = 120  # seconds
_MARGIN = 0.3  # seconds kept around the speech


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr spell")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "--model", required=True, type=Path, metavar="DIR", help="the model/ of a run of --recipe spelling"
    )
    parser.add_argument("--names", type=Path, metavar="FILE", help="the possible names, one a line")
    parser.add_argument("--best", type=positive, default=5, help="how many matches to print")
    parser.add_argument("--single", action="store_true", help="each file holds exactly one letter")
    parser.encoding()
    parser.media()
    args = parser.parse_intermixed_args(argv)
    speller = Speller.read(args.model)
    rate = speller.features.rate
    names = list(dict.fromkeys(filter(None, map(str.strip, read_lines(args.names))))) if args.names else []
    if args.names and not names:
        raise TickerAsrError(f"{args.names}: holds no names. Write one on each line.")
    listed = NameList(names, speller) if names else None

    def spell(name: str, path: Path) -> None:
        empty = path.is_file() and not path.stat().st_size
        span = None if empty else detect_speech(audio_blocks(path)).letters()
        if span and span.duration > _LONGEST:
            raise TickerAsrError(f"{path}: has over {_LONGEST} s of speech. Cut out the spelled part.")
        letters: list[str] = []
        if span:
            margin = _MARGIN / 3 if args.single else _MARGIN
            start, end = max(span.start - margin, 0), span.end + margin
            features = speller.features(read_audio(path, rate, start, end, Remarks()))  # they have been shown
            letters = speller.system.classify([features]) if args.single else speller.letters(features)
        print(name, *letters)
        if not letters:
            warn(f"{path}: no letters were heard in it.")
        for match in listed.matches(features, letters, args.best) if letters and listed else ():
            print(f"{name} {match.score:.4f} {match.name}")

    return each_file(args.files, spell)
