"""Fits of the emission curve and of the mode choice."""
