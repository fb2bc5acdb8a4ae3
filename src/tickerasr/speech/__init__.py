"""Speech: its features, the encoder, the networks, and recognising words and spelled letters."""
