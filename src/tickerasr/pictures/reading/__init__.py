"""Reading stitched tickers with glyph HMMs: a pixel column is a frame, and a glyph is a phone."""
