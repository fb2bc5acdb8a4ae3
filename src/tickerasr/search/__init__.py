"""A library of recordings, searched by their speech, tickers and slides (Scheytt 1997, chapter 2)."""
