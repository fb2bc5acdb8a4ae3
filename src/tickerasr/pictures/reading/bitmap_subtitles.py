"""Reading subtitles that are pictures, as those of DVB, DVD and Blu-ray are."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from tickerasr.media.subtitles.choosing import ReadPictures
from tickerasr.media.subtitles.decoding import Picture
from tickerasr.pictures.captions.bitmaps import place_of
from tickerasr.pictures.captions.scan import write_lines_of
from tickerasr.pictures.reading.options import ReadOptions
from tickerasr.pictures.reading.video import READ_BADLY, Reader
from tickerasr.timed.words import Cue


def read_bitmaps(pictures: Iterable[Picture], reader: Callable[[], Reader], options: ReadOptions) -> ReadPictures:
    """The `reader` is asked for only if they have any text."""
    with tempfile.TemporaryFile() as spool, tempfile.TemporaryDirectory() as folder:
        lines = write_lines_of(place_of(pictures, spool), 1.0, Path(folder))
        if not lines:
            return ReadPictures([], {}, "")
        reading = reader().read([line.piece for line in lines], ())
    cues: dict[tuple[float, float], list[str]] = {}
    confidences = {}
    rows = zip(lines, reading.words, reading.misfits, strict=True)
    for line, words, misfit in sorted(rows, key=lambda row: (row[0].start, row[0].box.top)):
        if words and misfit <= options.max_misfit:
            cues.setdefault((line.start, line.end), []).append(" ".join(word.text for word in words))
            confidences.update({(line.start, word.text): word.confidence for word in words})
    lost = len(lines) - sum(map(len, cues.values()))
    doubt = 1 - sum(confidences.values()) / max(len(confidences), 1)
    complaint = f"about {doubt:.0%} of the words may be misread" if cues and doubt > READ_BADLY else ""
    complaint = f"{lost} of {len(lines)} lines could not be read" if lost else complaint
    return ReadPictures([Cue(start, end, texts) for (start, end), texts in cues.items()], confidences, complaint)
