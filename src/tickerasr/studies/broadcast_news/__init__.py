"""Broadcast news in an inflected language (Scheytt 1997), for egs/broadcast and the VTLN row of egs/asr."""
