"""A study's settings, validated, and the file that they come from."""
