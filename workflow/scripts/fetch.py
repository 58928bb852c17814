from rtnd.network import public
from rtnd.pipeline.runner import logged
from rtnd.progress import log

snakemake = globals()["snakemake"]  # put there by the rule

with logged(snakemake.log[0], "fetch"):
    public.fetch(snakemake.wildcards.network, only=snakemake.wildcards.file)
    log.info(public.TERMS)
