"""What only reproduces a paper or makes demonstration data. The path from video to recogniser needs none of it."""
