"""Recordings that have left a run's folder. Their sound and text leave its work directory too."""

import os
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import sha256
from tickerasr.harvest.sources import other_stories
from tickerasr.kaldi.formats.ids import file_ids
from tickerasr.kaldi.formats.tables import read_table
from tickerasr.media.folders import AUDIO_SUFFIXES, VIDEO_SUFFIXES, files_in
from tickerasr.media.recordings import recordings_in
from tickerasr.progress import some_names, tell
from tickerasr.runs.identity import Inputs, steps_in
from tickerasr.work.outputs.folders import remove_note, remove_step
from tickerasr.work.outputs.stamps import STAMP, Stamp

# Each has a step for a recording, under its id. Those that took the user's own file come last.
_DERIVED = ("exp/readings", "exp/strips/subtitles-said", "audio/all-surveys")
_FROM_THE_FILE = ("exp/text/captions", "exp/text/subtitles", "exp/strips/has-subtitles", "exp/strips", "audio")


def refuse_if_unplugged(work: Path, folder: Path) -> None:
    """A run on what is left would replace the corpus and the model with smaller ones."""
    inputs = Inputs(work)
    for name in sorted(_ids(work)):
        for file in _files_of(work, name, inputs):
            gap = _gap(file) if folder in file.parents else None
            if gap and gap != folder:  # for which the first step has its own message
                kind = "a link to nothing" if gap.is_symlink() and not gap.exists() else "empty or can't be read"
                raise TickerAsrError(
                    f"{gap}: is {kind}, but the last run took {file.name} from it. Nothing was changed. "
                    "Plug its disk in, or delete it to go on without its recordings."
                )


def forget_missing(work: Path, recordings: Path) -> None:
    """After a run: remove the sound and the text of the recordings that its folder no longer has."""
    has_pictures = (work / "exp" / "strips").is_dir()
    listing = work / "exp" / "text" / "videos" if has_pictures else work / "data" / "loose"
    try:
        if has_pictures:
            present = recordings_in(recordings, work / "exp" / "strips").paths
            listed = other_stories(listing.parent)[0]
        else:
            present = file_ids(files_in(recordings, AUDIO_SUFFIXES | VIDEO_SUFFIXES), prefixes=True)
            listed = read_table(listing / "wav.scp")
    except TickerAsrError:  # a later stage needs no recordings
        return
    if present and (gone := forget_removed(work, {*present, *listed}, listing)):
        tell(f"The sound and the text of recordings that are gone were removed from {work}: {gone}.")


def forget_removed(work: Path, present: Collection[str], listing: Path) -> str:
    """Remove what was made of other recordings, and say of which. `listing` is the step that last listed the run's."""
    inputs = Inputs(work)
    gone = sorted(name for name in _ids(work) - set(present) if not any(map(_gap, _files_of(work, name, inputs))))
    if not gone:
        return ""
    own = [work / place / name for place in (*_DERIVED, *_FROM_THE_FILE) for name in gone]
    # Their own folders go last, so that a run that is killed here finds them again.
    for folder in reversed(_outdated(work, own, inputs, (listing / STAMP).stat().st_mtime_ns)):
        remove_step(folder)
    for draft in _drafts(work):
        shutil.rmtree(draft, ignore_errors=True)
    _remove_encoded(work, gone)
    remove_note(work / "report.html")  # which has clips
    for name in gone:
        for link in (work / "exp" / place / ".links" / name for place in ("strips", "text")):
            if link.is_symlink():
                link.unlink()
    for folder in own:
        if folder.parent.is_dir():
            remove_step(folder)
    return some_names(gone)


def _ids(work: Path) -> set[str]:
    """Those that have anything left."""
    stamps = (stamp for place in _FROM_THE_FILE for stamp in (work / place).glob(f"[!.]*/{STAMP}"))
    return {path.parent.name for path in stamps if (stamp := Stamp.read(path)) and stamp.written != {}}


def _files_of(work: Path, name: str, inputs: Inputs) -> set[Path]:
    taken = (path for place in _FROM_THE_FILE for path in inputs.of(work / place / name))
    return {path for path in taken if path.suffix.lower().rstrip() in AUDIO_SUFFIXES | VIDEO_SUFFIXES}


def _gap(file: Path) -> Path | None:
    """The dangling link or the empty folder, such as a mount point, that stands where a missing file's disk was."""
    if os.path.exists(file):
        return None
    nearest = next(path for path in (file, *file.parents) if os.path.lexists(path))
    try:
        return None if os.listdir(nearest) else nearest
    except OSError:
        return nearest


def _outdated(work: Path, gone: Collection[Path], inputs: Inputs, listed: int) -> list[Path]:
    """The steps that this run has not made again, and that took files which have since changed, or are to go."""
    earlier = (
        folder
        for folder in steps_in(work, "data", "exp", "outdated")
        if folder not in gone and (folder / STAMP).stat().st_mtime_ns < listed
    )
    taken = {
        folder: {path: digest for path, digest in inputs.of(folder).items() if work in path.parents}
        for folder in earlier
    }
    now = {path: sha256(path) for path in set().union(*taken.values()) if path.is_file()}
    found = [folder for folder, files in taken.items() if any(now.get(path) != files[path] for path in files)]
    while True:
        going = {*gone, *found}
        more = [
            folder
            for folder, files in taken.items()
            if folder not in going and any(not going.isdisjoint(path.parents) for path in files)
        ]
        if not more:
            return found
        found += more


def _drafts(work: Path) -> Iterator[Path]:
    """Of steps that failed or were killed."""
    for top in ("audio", "data", "exp"):
        for parent, folders, _ in os.walk(work / top):
            hidden = [name for name in folders if name.startswith(".")]
            yield from (Path(parent, name) for name in hidden if name.endswith((".tmp", ".unfinished")))
            folders[:] = set(folders) - set(hidden)


def _remove_encoded(work: Path, gone: Collection[str]) -> None:
    """The store names a file after its sound, which another recording may have too."""
    sounds = {path.parent.name: path for path in work.glob("audio/*/sound.wav")} if (work / "encoded").is_dir() else {}
    lost = [sounds.pop(name) for name in gone if name in sounds]
    sizes = {path.stat().st_size for path in lost}
    kept = {sha256(path) for path in sounds.values() if path.stat().st_size in sizes}
    for digest in set(map(sha256, lost)) - kept:
        for pattern in (f"*{digest[:32]}.f16", f".{digest[:32]}.size"):
            for path in work.glob(f"encoded/*/{pattern}"):
                path.unlink()
