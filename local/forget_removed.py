#!/usr/bin/env python3
"""Remove from WORK the sound and the text of recordings that RECORDINGS no longer has.

Steps that were made from them, and that the run has not made again, go too. model/ and a review's answers stay.
A recording whose folder is empty, or whose link dangles, may be on a disk that is unplugged, and is not removed.

example: local/forget_removed.py ~/bulletins work
"""

from pathlib import Path

from tickerasr.cli.script import Parser, run
from tickerasr.errors import TickerAsrError
from tickerasr.harvest.sources import other_stories
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.media.recordings import recordings_in
from tickerasr.progress import tell
from tickerasr.runs.removed import forget_removed, refuse_if_unplugged


def main() -> None:
    parser = Parser(__doc__)
    parser.paths("recordings", "work")
    parser.add_argument("--check", action="store_true", help="before a run: only stop if some seem to be unplugged")
    args = parser.parse_args()
    work = args.work.absolute()
    if args.check:
        refuse_if_unplugged(work, args.recordings.absolute())
        return
    has_pictures = (work / "exp" / "strips").is_dir()
    listing = work / "exp" / "text" / "videos" if has_pictures else work / "data" / "loose"
    try:
        present = in_folder(args.recordings, work / "exp" / "strips" if has_pictures else None)
        listed = other_stories(listing.parent)[0] if has_pictures else read_table(listing / "wav.scp")
    except TickerAsrError:  # a later stage needs no recordings
        return
    gone = present and forget_removed(work, {*present, *listed}, listing)
    if gone:
        tell(f"The sound and the text of recordings that are gone were removed from {work}: {gone}.")


def in_folder(folder: Path, strips: Path | None) -> dict[str, Path]:
    if strips:
        return recordings_in(folder, strips).paths
    return file_ids(files_in(folder, AUDIO_SUFFIXES | VIDEO_SUFFIXES), prefixes=True)


if __name__ == "__main__":
    run(main)
