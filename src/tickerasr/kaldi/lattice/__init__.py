"""What is done with word lattices: paths, times, confidences, rescoring and error rates."""
