from rtnd.pipeline.runner import run_stage

snakemake = globals()["snakemake"]  # put there by the rule

run_stage(snakemake)
