"""Add recordings to an index of their speech and their text, for `tickerasr search`.

Run it again at any time: only new or changed files are read, and files that are gone from a folder are forgotten,
unless their disk may be unplugged.

example: tickerasr index ~/bulletins --index library.db --model work/bootstrap/model
"""

import os
from functools import partial
from pathlib import Path

from tickerasr.cli.script import Parser, attempt, compute_of, language_of
from tickerasr.kaldi.formats.ids import printable
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.progress import some_names, track, warn
from tickerasr.search.catalogue import lasting_name, real
from tickerasr.search.indexing import Indexer, Stale
from tickerasr.search.missing import missing_from
from tickerasr.search.query import KINDS, as_kind
from tickerasr.search.store import opened
from tickerasr.speech.recognition.published import find_model


def main(argv: list[str]) -> int:
    parser = Parser(__doc__, "tickerasr index")
    parser.add_argument("paths", nargs="+", type=Path, metavar="FILE|DIR")
    parser.add_argument("--index", type=Path, required=True, metavar="FILE", help="the index; it is made if need be")
    parser.model(required=False)
    parser.language(required=False)
    parser.add_argument(
        "--sources", help=f"any of {','.join(KINDS)} (default: all but slides, and speech only with a model)"
    )
    explained = "forget all that is missing from these places, even if it looks as if their disk were unplugged"
    parser.add_argument("--forget-missing", action="store_true", help=explained)
    parser.compute()
    parser.remember()
    parser.media(subtitles=True)
    args = parser.parse_intermixed_args(argv)
    kinds = ["ticker", "captions", "subtitles"]
    if args.model:
        kinds.insert(0, "speech")
    if args.sources:
        kinds = list(dict.fromkeys(map(as_kind, args.sources.split(","))))
    if not set(kinds) <= set(KINDS):
        parser.error(f"--sources takes any of {','.join(KINDS)}")
    if not args.model and ("speech" in kinds or not args.lang):
        parser.error("speech needs --model, and the others need --lang or --model")
    bundle = find_model(args.model) if args.model else None
    language = bundle.language if bundle and not args.lang else language_of(args)

    with opened(args.index, write=True) as index:
        folders = [path for path in args.paths if os.path.isdir(path)]
        gone = [path for path in args.paths if args.forget_missing and not os.path.exists(path)]
        names = _recordings([path for path in args.paths if path not in gone])
        indexer = Indexer(index, kinds, language, bundle, compute_of(args), args.remember)
        status = _update(indexer, names)
        places = [*map(real, folders + gone), *map(lasting_name, gone)]
        removed, in_doubt = missing_from(places, names.values(), index.disks())
        if args.forget_missing:
            removed += [path for paths in in_doubt.values() for path in paths]
            in_doubt = {}
        indexer.catalogue.remove(removed)
    for path in removed:
        print(f"{printable(path)}: removed")
    for place, paths in in_doubt.items():
        warn(
            f"{place}: its disk may be unplugged or unreadable, so the index keeps what is missing from it: "
            f"{some_names(path.name for path in paths)}. If that is gone for good, add --forget-missing."
        )
    if not (names or removed or in_doubt):
        warn(f"{args.paths[0]}: holds no recordings.")
    return 1 if in_doubt and not names else status


def _update(indexer: Indexer, names: dict[Path, Path]) -> int:
    """Returns the exit status."""
    waiting: dict[int, tuple[Path, Stale]] = {}  # one file may have several names

    def enter(path: Path) -> None:
        stale = indexer.stale(names[path])
        if stale.signatures and stale.number not in waiting:
            waiting[stale.number] = path, stale
        else:
            print(f"{printable(path)}: up to date", flush=True)

    succeeded = [attempt(partial(enter, path)) for path in track(names, "looking for changes", len(names))]
    work = list(waiting.values())
    for at, is_whole in indexer.update([stale for _, stale in work]):
        path, stale = work[at]
        succeeded.append(is_whole)
        if is_whole:
            print(f"{printable(path)}: indexed {', '.join(stale.signatures)}", flush=True)
    return int(not all(succeeded))


def _recordings(paths: list[Path]) -> dict[Path, Path]:
    """Each as the user names it, and as the index does."""
    names: dict[Path, Path] = {}
    for path in paths:
        if os.path.isdir(path):
            folder = real(path)
            names |= {file: folder / file.relative_to(path) for file in files_in(path, AUDIO_SUFFIXES | VIDEO_SUFFIXES)}
        else:
            names[path] = lasting_name(path)
    return names
