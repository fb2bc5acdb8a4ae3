"""Work that is kept: steps that are redone only when stale, the files that they own, and their jobs."""
