"""The workflow's stages, and what tells Snakemake when each is out of date."""
