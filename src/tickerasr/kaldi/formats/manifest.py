"""The JSON file that describes a model directory: its format version, its settings, and a digest of each file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tickerasr.errors import TickerAsrError
from tickerasr.files import read_json, sha256, write_json

_REMEDY = "Copy the model again, or delete its directory and have it made anew."


def write_manifest(path: Path, version: int, settings: Mapping[str, Any]) -> None:
    """Call this last. Conf and language files are the user's to edit, so they get no digest."""
    parts = (
        part.relative_to(path.parent) for part in sorted(path.parent.rglob("*")) if part.is_file() and part != path
    )
    names = [str(part) for part in parts if part.suffix not in (".conf", ".toml") and part.parts[0] != "log"]
    write_json(path, {"format": version, **settings, "sha256": {name: sha256(path.parent / name) for name in names}})


def read_manifest(path: Path, newest: int) -> dict[str, Any]:
    """Its content, once the version is known to this release and every listed file is whole."""
    manifest = read_json(path)
    folder = path.parent
    version = manifest.get("format") if isinstance(manifest, dict) else None
    if isinstance(version, int) and version > newest:
        raise TickerAsrError(f"{folder}: was written by a newer tickerasr. Upgrade to use it.")
    if not isinstance(version, int) or not isinstance(manifest.get("sha256"), dict):
        raise TickerAsrError(f"{path}: is damaged (it lacks the format version or the digests). {_REMEDY}")
    for name, digest in manifest["sha256"].items():
        part = folder / name
        # A part may be a link to anywhere, as in the Hub's cache, but its name must lie within the model.
        if Path(name).is_absolute() or ".." in Path(name).parts:
            raise TickerAsrError(f"{path}: is damaged (it lists {name}, which is outside the model). {_REMEDY}")
        if part.is_symlink() and not part.exists():
            raise TickerAsrError(
                f"{part}: is a link to {part.readlink()}, which is missing. Copy the model with its links followed, "
                "as `cp -RL` does."
            )
        if not part.is_file() or sha256(part) != digest:
            raise TickerAsrError(f"{part}: is missing or damaged. {_REMEDY}")
    return dict(manifest)
