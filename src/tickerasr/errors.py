"""The errors that users are meant to see."""

import errno


class TickerAsrError(Exception):
    """Something the user can put right. The message names the file, the cause and the remedy."""


class WorkerError(TickerAsrError):
    """A process of ours crashed or hung. Unlike bad input, this may pass on another try."""


def explain(error: OSError) -> str:
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    remedy = "Free some space and run again; finished work is kept." if full else "Check the path and its permissions."
    return f"{error.filename2 or error.filename or 'a file'}: {error.strerror or error}. {remedy}"
