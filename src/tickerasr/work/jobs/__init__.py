"""Running work: steps that are redone only when stale, and arrays of jobs on this machine or Slurm."""
