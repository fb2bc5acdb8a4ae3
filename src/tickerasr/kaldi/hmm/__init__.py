"""GMM-HMM training and adaptation, for glyphs and phones alike."""
