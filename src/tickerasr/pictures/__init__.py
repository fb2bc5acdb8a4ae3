"""Text in pictures: tickers, captions and slides, from frames to words."""
