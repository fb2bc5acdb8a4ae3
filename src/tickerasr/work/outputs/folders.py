"""The rule for a folder: its stamp says which files are ours, and everything else in it stays."""

import contextlib
import filecmp
import json
import os
import shutil
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from tickerasr.errors import TickerAsrError
from tickerasr.files import write_bytes
from tickerasr.progress import some_names, warn
from tickerasr.work.outputs.locks import destination, hidden_beside, locked
from tickerasr.work.outputs.stamps import NOTES, STAMP, Stamp, Written, former_places, part_stamps, stamp_name

HALF_WRITTEN = ".half-written"  # is in a folder while its files are being exchanged
_CARD, _OUR_CARD = "README.md", "README.auto.md"
_OF_A_DISK = {"lost+found", "System Volume Information", "$RECYCLE.BIN", "Thumbs.db", "desktop.ini"}
# Readers can't do without these, so they go first and come last.
_KEYS = {"utt2spk", "feats.scp", "final.mdl", "result.json", "model.json", "glyphs.json", "letters.json"}
# These are told where to write, and can as well be told another place.
_NEVER_MOVE_FILES = ("export", "read")
_PRODUCTS = {"make_model": "a recogniser", "read": "a glyph model", "export": "an export"}


def check_folder(out: Path, maker: str, *, in_recipe: bool = False) -> None:
    """Refuse a place that anything else wrote. A recipe may have another of its steps make the same folder."""
    place = destination(out)
    if not place.exists():
        return
    if not place.is_dir():
        raise TickerAsrError(f"{out}: is a file, and a folder is needed. Choose another place.")
    stamp = Stamp.read(place / STAMP)
    if not stamp:
        # A damaged stamp can't tell whose the files are, so those in the way will be set aside.
        is_step = in_recipe and (place / STAMP).is_file()
        if not is_step and any(_entries(place, _OF_A_DISK, hidden=False)):
            raise TickerAsrError(
                f"{out}: holds files that no step wrote, or other steps' folders. Choose an empty or a new folder."
            )
        return
    is_product = not {maker, stamp.maker}.isdisjoint(_PRODUCTS)
    if stamp.maker != maker and (is_product or (stamp.maker and not in_recipe)):
        content = _PRODUCTS.get(stamp.maker, f"the output of {stamp.maker or 'another step'}")
        raise TickerAsrError(f"{out}: holds {content}, which would be lost. Move it away, or choose another place.")
    if maker in _NEVER_MOVE_FILES:
        _refuse_to_move(out, set(_sorted_out(place, [place / STAMP])[1]) - {_CARD})


def new_draft(place: Path, part: str = "") -> Path:
    """An empty folder on the same disk as `place`."""
    if part:
        draft = place / f".{part}.tmp"
        shutil.rmtree(draft, ignore_errors=True)
    else:
        beside, inside = _drafts(place)
        for leftover in (beside, inside):
            shutil.rmtree(leftover, ignore_errors=True)
        draft = inside if place.exists() else beside
    draft.mkdir(parents=True)
    return draft


def install(draft: Path, place: Path, stamp: Stamp, part: str = "") -> None:
    """Put the draft's files in the place of those that were written last time. The caller holds the lock.

    The folder itself stays, as it may be a mount point or a shell's directory. At each moment its stamp lists what is
    ours, and is current only when all is there.
    """
    mark = place / stamp_name(part)
    names = [str(path.relative_to(draft)) for path in _entries(draft) if path != draft / STAMP]
    new = {name: Written.of(draft / name, timed=bool(stamp.place)) for name in names}
    if not place.exists():
        replace(stamp, written=new).write(draft / STAMP)
        draft.rename(place)
        return

    ours, changed = _sorted_out(place, [mark] if part else [mark, *part_stamps(place)])
    shared = _sorted_out(place, [place / STAMP, *part_stamps(place)], new)[0] if part else {}
    if _CARD in changed or (_CARD in new and _CARD not in ours and stamp.maker in _NEVER_MOVE_FILES):
        changed.pop(_CARD, None)
        if _CARD in new and os.path.lexists(place / _CARD):
            (draft / _CARD).rename(draft / _OUR_CARD)
            new[_OUR_CARD] = new.pop(_CARD)
            stamp.outputs = [_OUR_CARD if name == _CARD else name for name in stamp.outputs]
            _warn_of_card(place)
    # A changed file that the new one begins with was only cut short.
    cut = [name for name in changed if name in new and _begins(draft / name, place / name)]
    ours |= {name: Written.of(place / name) for name in cut}
    replaceable = ours.keys() | shared.keys()
    obstacles = {_obstacle(place, name, replaceable) for name in new} - {""}
    for name in [name for name in obstacles if name in new and _is_same(draft / name, place / name)]:
        obstacles.remove(name)
        if part or Stamp.read(mark):  # and else it was ours, under a stamp that is damaged
            del new[name]  # it is somebody's, and stays theirs
    people = obstacles | (changed.keys() - ours.keys())
    if stamp.maker in _NEVER_MOVE_FILES:
        _refuse_to_move(place, people)

    unfinished = replace(stamp, signature=None, outputs=[])
    if not part:
        (place / HALF_WRITTEN).touch()
    replace(unfinished, written=changed | ours).write(mark)
    if not part and stamp.place:
        _remove_steps_within(place)
    _set_aside(place, people)
    _delete(place, ours)
    if not part:
        _forget_parts(place)
    replace(unfinished, written=new).write(mark)
    for name in sorted(new, key=_KEYS.__contains__):
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        os.replace(draft / name, place / name)
    for folder in filter(Path.is_dir, draft.rglob("*")):
        (place / folder.relative_to(draft)).mkdir(parents=True, exist_ok=True)
    shutil.rmtree(draft)
    if not part:
        (place / HALF_WRITTEN).unlink()
    replace(stamp, written=new).write(mark)


def remove_step(folder: Path) -> None:
    """Remove what a step, its parts and the steps within it wrote. A folder that no step made is left alone."""
    place = destination(folder)
    with locked(place):
        for leftover in (*_drafts(place), hidden_beside(place, "unfinished")):
            shutil.rmtree(leftover, ignore_errors=True)
        stamp = Stamp.read(place / STAMP)
        if not stamp:
            return
        ours, changed = _sorted_out(place, [place / STAMP, *part_stamps(place)])
        (place / HALF_WRITTEN).touch()
        Stamp(stamp.maker, stamp.place, written=changed | ours).write(place / STAMP)
        _remove_steps_within(place)
        _set_aside(place, changed)
        _delete(place, ours)
        _forget_parts(place)
        (place / HALF_WRITTEN).unlink()
        if folder.is_symlink() or os.listdir(place) != [STAMP]:
            Stamp(stamp.maker, written={}).write(place / STAMP)  # so that the step may write here again
            return
        (place / STAMP).unlink()
        with contextlib.suppress(OSError):  # a mount point
            place.rmdir()


def write_note(path: Path, content: bytes | Iterable[str]) -> None:
    """A file that is no step's output, in a folder of ours: a report, a table of results, a model's card."""
    if not isinstance(content, bytes):
        content = "".join(f"{line}\n" for line in content).encode(errors="backslashreplace")
    if path.exists() and not path.is_file():  # a pipe or a device
        write_bytes(path, content)
        return
    place = destination(path.parent)
    with locked(place / NOTES):
        stamp = Stamp.read(place / NOTES) or Stamp(written={})
        records = dict(stamp.written or {})
        file = destination(path)
        name = path.name
        if file.is_file() and file.stat().st_size and file.read_bytes() != content:
            if name == _CARD and name in records and not records[name].matches(file):
                _warn_of_card(place)
                write_note(place / _OUR_CARD, content)
                return
            if name not in records or not records[name].matches(file):
                _set_aside(file.parent, [file.name], inside=not (place / STAMP).exists())
        if not file.is_file() or file.read_bytes() != content:
            write_bytes(file, content)
        records[name] = Written.of(file, timed=False)
        if records != stamp.written:
            Stamp(written=records).write(place / NOTES)


def write_json_note(path: Path, value: object) -> None:
    write_note(path, [json.dumps(value, ensure_ascii=False, indent=1)])


def remove_note(path: Path) -> None:
    if path.name in _sorted_out(path.parent, [path.parent / NOTES])[0]:
        path.unlink()


def _drafts(place: Path) -> tuple[Path, Path]:
    return hidden_beside(place, "tmp"), place / ".tickerasr.tmp"


def _entries(folder: Path, without: Collection[str] = (), *, hidden: bool = True) -> Iterator[Path]:
    """The files and links under a folder."""
    for path in folder.iterdir():
        if path.name in without or (path.name.startswith(".") and not hidden):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _entries(path, without, hidden=hidden)
        else:
            yield path


def _sorted_out(
    place: Path, marks: Iterable[Path], only: Collection[str] | None = None
) -> tuple[dict[str, Written], dict[str, Written]]:
    """Of the files that these stamps list, those that are as they were written, and those that were changed."""
    ours: dict[str, Written] = {}
    changed: dict[str, Written] = {}
    for mark in marks:
        stamp = Stamp.read(mark)
        for name, record in stamp.records(mark).items() if stamp else ():
            file = place / name
            if (only is not None and name not in only) or name in ours:
                continue
            if record.matches(file):
                ours[name] = record
            elif file.is_file() or file.is_symlink():
                changed[name] = record
    return ours, {name: record for name, record in changed.items() if name not in ours}


def _obstacle(place: Path, name: str, ours: Collection[str]) -> str:
    """What isn't ours, and stands where this file or one of its folders is to be."""
    for parent in map(str, Path(name).parents[-2::-1]):
        if (place / parent).is_symlink() or (place / parent).is_file():
            return "" if parent in ours else parent
    target = place / name
    if target.is_dir() and not target.is_symlink():
        within = [str(path.relative_to(place)) for path in _entries(target)]
        return "" if within and all(each in ours for each in within) else name
    return name if os.path.lexists(target) and name not in ours else ""


def _is_same(new: Path, old: Path) -> bool:
    return old.is_file() and filecmp.cmp(new, old, shallow=False)


def _begins(new: Path, old: Path) -> bool:
    """Text may have been shortened on purpose."""
    if old.is_symlink() or (0 < old.stat().st_size < new.stat().st_size and Written.of(new).is_text):
        return False
    with open(new, "rb") as whole, open(old, "rb") as start:
        return all(block == whole.read(len(block)) for block in iter(lambda: start.read(1 << 20), b""))


def _refuse_to_move(out: Path, names: Collection[str]) -> None:
    if names:
        raise TickerAsrError(
            f"{out}: somebody has changed or added {some_names(sorted(names))}, which would be lost. "
            "Move that away, or choose another place."
        )


def _warn_of_card(place: Path) -> None:
    warn(f"{place / _CARD}: has been edited, so it stays as it is. The new card is {_OUR_CARD}, beside it.")


def _set_aside(place: Path, names: Collection[str], *, inside: bool = False) -> None:
    names = sorted(name for name in names if os.path.lexists(place / name))
    if not names:
        return
    ending = f"edited-{time.strftime('%Y%m%d-%H%M%S')}"
    kept = place / f".{ending}" if inside else hidden_beside(place, ending)
    while any(os.path.lexists(kept / name) for name in names):
        kept = kept.with_name(f"{kept.name}+")
    for name in filter(lambda name: os.path.lexists(place / name), names):
        (kept / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(place / name, kept / name)
    warn(
        f"{place}: {some_names(names)} may hold somebody's work, which is left out of what is made now. "
        f"It is kept in {kept}. Copy back what you still want, and run again."
    )


def _delete(place: Path, files: Mapping[str, Written]) -> None:
    """With the folders that this leaves empty."""
    for name in sorted(files, key=lambda name: name not in _KEYS):
        (place / name).unlink(missing_ok=True)
    for folder in sorted({parent for name in files for parent in Path(name).parents[:-1]}, reverse=True):
        with contextlib.suppress(OSError):
            (place / folder).rmdir()


def _forget_parts(place: Path) -> None:
    """Only an edited card is still to be known."""
    for mark in part_stamps(place):
        if mark.name != NOTES or not (place / _CARD).exists():
            mark.unlink()
        shutil.rmtree(mark.with_suffix(".tmp"), ignore_errors=True)


def _remove_steps_within(place: Path) -> None:
    """Graphs and decodings go with their model. A product that was put here, or a copy under another name, stays."""
    for folder in place.iterdir():
        if folder.name.startswith(".") or not folder.is_dir() or folder.is_symlink():
            continue
        stamp = Stamp.read(folder / STAMP)
        if not stamp:
            _remove_steps_within(folder)
        elif stamp.maker in _PRODUCTS:
            continue
        elif stamp.written is None or [Path(former).name for former in former_places(folder)] == [folder.name]:
            remove_step(folder)
