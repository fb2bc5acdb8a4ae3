"""tickerasr: speech recognisers from television news tickers.

The names in ``__all__`` are the public Python API. Every submodule is private and may change in any release.
"""

from tickerasr.errors import TickerAsrError

__all__ = ["TickerAsrError"]
