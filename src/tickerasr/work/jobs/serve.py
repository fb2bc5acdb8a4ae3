"""The child's side of `jobs.child`. The pykaldi worker loads this file too, so it keeps to Python 3.7."""

import ctypes
import os
import pickle
import signal
import sys
from typing import Any, Callable

_PR_SET_PDEATHSIG = 1


def serve(answer: Callable[[Any], Any]) -> None:
    """Answer requests from standard input until it closes. Anything that libraries print goes to standard error."""
    if sys.platform == "linux":
        # A hung call would never notice that its input has closed.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        try:
            request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        pickle.dump(answer(request), answers, protocol=4)
        answers.flush()
