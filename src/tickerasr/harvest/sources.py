"""What reading left on record of a recording's captions and subtitles."""

from pathlib import Path

from tickerasr.files import read_json
from tickerasr.kaldi.formats.tables import read_table

MACHINE_WRITTEN = "machine_written"
SPEAKERS = "utt2name"  # in data/spoken: who speaks an annotation, as its file names them
ANNOTATORS = "annotators.json"  # in data/read: those that each recording's files name


def other_stories(folder: Path) -> tuple[dict[str, str], dict[str, list[Path]]]:
    """From exp/text: each recording's file, and the folders of its stories."""
    listing = read_json(folder / "videos" / "videos.json")
    folders: dict[str, list[Path]] = {name: [] for name in listing["recordings"]}
    for key in listing["read"]:
        folders[key.partition("/")[2]].append(folder / key)
    return listing["recordings"], folders


def machine_written(data: Path) -> dict[str, str]:
    """From data/read: the recordings whose subtitles a recogniser wrote, and what shows that."""
    return read_table(data / MACHINE_WRITTEN) if (data / MACHINE_WRITTEN).exists() else {}


def searched_pictures(folder: Path) -> set[str]:
    """The recordings in which captions were looked for. The others are sound alone."""
    keys = read_json(folder / "videos" / "videos.json")["read"]
    return {key.removeprefix("captions/") for key in keys if key.startswith("captions/")}
