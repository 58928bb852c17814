from pathlib import Path

from rtnd.pipeline.reference import refresh, verify
from rtnd.pipeline.runner import logged

snakemake = globals()["snakemake"]  # put there by the rule

with logged(snakemake.log[0], snakemake.rule):
    act = verify if snakemake.rule == "verify" else refresh
    act([Path(report).parent for report in snakemake.input], Path(snakemake.params.reference))
