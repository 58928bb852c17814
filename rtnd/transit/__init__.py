"""Designs: their cost, their alignment and their door-to-door times."""
