"""Named arrays in numpy's .npz format. Neither writing nor reading allows a pickle."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from tickerasr.errors import TickerAsrError
from tickerasr.files import replacing


def write_arrays(path: Path, arrays: Mapping[str, np.ndarray]) -> None:
    """The same arrays give the same bytes, which numpy's own writer would spoil with the time of day."""
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as stream:
                np.lib.format.write_array(stream, array, allow_pickle=False)


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    try:
        with np.load(path, allow_pickle=False) as archive:
            return dict(archive)
    except (ValueError, EOFError, TypeError, zipfile.BadZipFile) as error:
        raise TickerAsrError(f"{path}: is damaged ({error}). Copy it again, or have it made anew.") from None
