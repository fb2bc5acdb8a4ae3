"""Add recordings to an index of their speech and their text, for `tickerasr search`.

Run it again at any time: only new or changed files are read, and files that are gone from a folder are forgotten.

example: tickerasr index ~/bulletins --index library.db --model work/bootstrap/model
"""

from pathlib import Path

from tickerasr.cli.script import Parser, compute_of, each_file, language_of
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.progress import warn
from tickerasr.recognition.bundle import Bundle
from tickerasr.search.indexing import Indexer
from tickerasr.search.query import KINDS, as_kind
from tickerasr.search.store import opened


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr index")
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|DIR")
    parser.add_argument("--index", type=Path, required=True, metavar="FILE", help="the index; it is made if need be")
    parser.add_argument(
        "--model", type=Path, metavar="DIR", help="a model/, for the speech; it also gives the language"
    )
    parser.language(required=False)
    parser.add_argument(
        "--sources", help=f"any of {','.join(KINDS)} (default: all but slides, and speech only with a model)"
    )
    parser.compute()
    parser.media(subtitles=True)
    args = parser.parse_intermixed_args(argv)
    kinds = ["speech"] * bool(args.model) + ["ticker", "captions", "subtitles"]
    if args.sources:
        kinds = list(dict.fromkeys(map(as_kind, args.sources.split(","))))
    if not set(kinds) <= set(KINDS):
        parser.error(f"--sources takes any of {','.join(KINDS)}")
    if not args.model and ("speech" in kinds or not args.lang):
        parser.error("speech needs --model, and the others need --lang or --model")
    bundle = Bundle.read(args.model) if args.model else None
    language = bundle.language if bundle and not args.lang else language_of(args)

    folders = [path for path in args.paths if path.is_dir()]
    paths = [
        file
        for path in args.paths
        for file in (files_in(path, AUDIO_SUFFIXES | VIDEO_SUFFIXES) if path in folders else [path])
    ]
    if not paths:
        warn(f"{folders[0]}: holds no recordings.")
    with opened(args.index, write=True) as index:
        indexer = Indexer(index, kinds, language, bundle, compute_of(args))

        def update(_: str, path: Path) -> None:
            done = indexer.update(path)
            print(f"{path}: {'indexed ' + ', '.join(done) if done else 'up to date'}", flush=True)

        status = each_file(paths, update)
        for path in indexer.remove_missing(folders):
            print(f"{path}: removed")
    return status
