"""tickerasr: speech recognisers from television news tickers.

The names in ``__all__`` are the public Python API. Every submodule is private and may change in any release.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from tickerasr.errors import TickerAsrError

if TYPE_CHECKING:
    from tickerasr.api import Recogniser, Story, Transcript, Word, read_ticker

# These libraries report to their makers unless they find this when they load. Every script, job and test imports this
# package before any of them, and child processes inherit it.
os.environ.update(ORT_DISABLE_TELEMETRY="1", HF_HUB_DISABLE_TELEMETRY="1", HF_XET_TELEMETRY_ENABLED="0")

__version__ = "0.4.0"
__all__ = ["Recogniser", "Story", "TickerAsrError", "Transcript", "Word", "read_ticker"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The API is loaded on first use, so that commands which don't need it start quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'tickerasr' has no attribute {name!r}")
        return getattr(importlib.import_module("tickerasr.api"), name)
