"""Kaldi: its files, its bindings, GMM-HMM training and lattices."""
