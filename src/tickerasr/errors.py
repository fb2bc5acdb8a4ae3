"""The errors that users are meant to see."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class TickerAsrError(Exception):
    """Something the user can put right. The message names the file, the cause and the remedy."""


class WorkerError(TickerAsrError):
    """A process of ours crashed or hung. Unlike bad input, this may pass on another try."""


def explain(error: OSError) -> str:
    path = error.filename2 or error.filename
    if error.errno in _FULL:
        remedy = "Free some space and run again; finished work is kept."
        path = path or f"the output, or a temporary file in {os.environ.get('TMPDIR') or '/tmp'}"
    elif error.errno == errno.ENAMETOOLONG:
        remedy = "Choose a shorter name."
    else:
        remedy = "Check the path and its permissions."
    return f"{path or 'a file'}: {error.strerror or error}. {remedy}"


@contextmanager
def naming_a_full_disk(path: Path) -> Iterator[None]:
    """For a block that writes at `path`. The system names a file that it can't open, but not one that it can't fill."""
    try:
        yield
    except OSError as error:
        if error.errno not in _FULL or error.filename:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
