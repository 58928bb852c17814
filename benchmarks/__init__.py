"""Speed, memory and search quality, as ratios to peers in the same run."""
