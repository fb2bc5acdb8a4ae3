"""PaddleOCR's pretrained networks, which find lines of text and read some scripts."""
