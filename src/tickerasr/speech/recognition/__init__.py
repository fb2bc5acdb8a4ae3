"""Recognising speech: lexicons, decoding, scoring, and the model directory that carries it all."""
