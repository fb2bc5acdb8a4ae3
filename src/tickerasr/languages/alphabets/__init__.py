"""Letters: their scripts, their rough sounds, and which of them a text is spelled with."""
