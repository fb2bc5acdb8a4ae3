"""Audio and video in and out, through ffmpeg."""
