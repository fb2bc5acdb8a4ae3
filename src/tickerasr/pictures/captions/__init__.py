"""Text that stands in the picture: subtitles and headlines, from frames to lines of ink."""
