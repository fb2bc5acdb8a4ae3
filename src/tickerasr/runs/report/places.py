"""Where a run found text in its pictures, and what it took that for."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from tickerasr.files import read_json
from tickerasr.harvest.problems import Lack, lack_of
from tickerasr.pictures.captions.places import TO_READ
from tickerasr.pictures.captions.scan import LISTING
from tickerasr.pictures.ticker.pieces import read_pieces
from tickerasr.runs.report.page import Html, clock, embedded, html_table, tag

_VIDEOS = 40  # the most that are shown. Those whose text was read come first
_COLUMNS = 600  # of a crawl
_HEADER = ["taken for", "used", "where", "picture"]


def places_section(work: Path) -> Iterator[Html]:
    folders = sorted(path.parent for path in work.glob("exp/strips/[!.]*/.done"))
    waiting = sum(lack_of(folder) == Lack.SEARCH for folder in folders)
    if waiting:
        yield tag("p", f"The pictures of {waiting} recordings were not searched, as they have subtitles.")
    rows = {folder.name: [*_crawls(folder, work), *_standing(folder, work)] for folder in folders}
    found = sorted(filter(rows.get, rows), key=lambda name: not any(row[1] == "yes" for row in rows[name]))
    if len(found) > _VIDEOS:
        yield tag("p", f"{_VIDEOS} of the {len(found)} videos that show any text.", class_="note")
    for name in found[:_VIDEOS]:
        yield tag("h3", name)
        yield html_table(_HEADER, rows[name])


def _crawls(folder: Path, work: Path) -> Iterator[list[object]]:
    if not (folder / "pieces.json").exists():
        return
    pieces = read_pieces(folder)
    read = work / "exp" / "readings" / folder.name / "stories.json"
    used = {story["band"] for story in read_json(read)} if read.exists() else set()
    for number, band in enumerate(read_json(folder / "pieces.json")["bands"]):
        widest = max((piece for piece in pieces if piece.band == number), key=lambda piece: piece.width, default=None)
        if widest:
            ink = (255 - 255 * widest.columns()[:_COLUMNS].T).astype(np.uint8)
            picture = _image("image/png", cv2.imencode(".png", ink)[1].tobytes())
            yield ["crawl", _yes(number in used), _where(band, min(widest.clock)), picture]


def _standing(folder: Path, work: Path) -> Iterator[list[object]]:
    if not (folder / LISTING).exists():
        return
    read = work / "exp" / "text" / "captions" / folder.name
    verdicts = read_json(read / "kinds.json") if (read / "kinds.json").exists() else {}
    has_stories = (read / "stories.json").exists() and bool(read_json(read / "stories.json"))
    for number, place in enumerate(read_json(folder / LISTING)["places"]):
        if "picture" in place:
            kind = verdicts.get(str(number), place["kind"])
            picture = _image("image/jpeg", (folder / place["picture"]).read_bytes())
            used = "as far as it is said" if "is_in_doubt" in place else _yes(kind in TO_READ and has_stories)
            yield [kind, used, _where(place, place["time"]), picture]


def _image(kind: str, content: bytes) -> Html:
    return tag("img", src=embedded(kind, content), alt="A line of the text")


def _where(place: dict, time: float) -> str:
    return f"{clock(time)}, column {place['x']}, row {place['y']}"


def _yes(is_used: bool) -> str:
    return "yes" if is_used else "no"
