"""A design's objectives and results: the one path from lines to numbers."""
