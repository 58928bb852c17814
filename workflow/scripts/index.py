from pathlib import Path

from rtnd.pipeline.runner import logged
from rtnd.report.index import write_index

snakemake = globals()["snakemake"]  # put there by the rule

with logged(snakemake.log[0], "index"):
    write_index([Path(report).parent for report in snakemake.input], Path(snakemake.output[0]))
