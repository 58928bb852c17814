"""Figures, pages and map layers, from stored tables. Nothing is solved here."""
