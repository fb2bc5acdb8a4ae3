"""From a video to its stories as pictures: find the band, follow it, stitch a strip and cut that up."""
