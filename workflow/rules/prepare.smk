# From the user's files to a calibrated baseline.


rule stamp:
    """Mark a stage's settings, data and code as current, and remove what they outdate."""
    input:
        lambda wildcards: outputs("check") if wildcards.stage in AFTER_CHECK else [],
    output:
        STUDY / "stamps" / "{stage}.{fingerprint}",
    log:
        STUDY / "logs" / "stamps" / "{stage}.{fingerprint}.log",
    localrule: True
    params:
        folder=subpath(output[0], ancestor=2),
        outdated=outdated,
    shell:
        "(cd {params.folder:q} && rm -rf stamps/{wildcards.stage}.* {params.outdated})"
        " 2>{log:q} && touch {output:q}"


rule fetch:
    """Download a public network's file. Local, since a cluster's nodes may be offline."""
    output:
        public.cache_folder() / "{network}" / "{file}",
    log:
        RESULTS / "logs" / "fetch" / "{network}" / "{file}.log",
    wildcard_constraints:
        network="[^/]+",
    localrule: True
    script:
        "../scripts/fetch.py"


rule ingest:
    """Read the network files into Parquet tables."""
    input:
        inputs("ingest"),
    output:
        outputs("ingest"),
    log:
        STUDY / "logs" / "ingest.log",
    threads: sized(needs.threads, "ingest")
    resources:
        mem_mb=sized(needs.mem_mb, "ingest"),
        runtime=sized(needs.runtime_min, "ingest"),
    params:
        job=job("ingest"),
    script:
        "../scripts/stage.py"


rule calibrate_emission:
    """Check the emission curve, or fit it to observations."""
    input:
        inputs("calibrate_emission"),
    output:
        outputs("calibrate_emission"),
    log:
        STUDY / "logs" / "calibrate_emission.log",
    threads: sized(needs.threads, "calibrate_emission")
    resources:
        mem_mb=sized(needs.mem_mb, "calibrate_emission"),
        runtime=sized(needs.runtime_min, "calibrate_emission"),
    params:
        job=job("calibrate_emission"),
    script:
        "../scripts/stage.py"


rule check:
    """Show that the tables are whole and that the constraints can be met."""
    input:
        inputs("check"),
    output:
        outputs("check"),
    log:
        STUDY / "logs" / "check.log",
    threads: sized(needs.threads, "check")
    resources:
        mem_mb=sized(needs.mem_mb, "check"),
        runtime=sized(needs.runtime_min, "check"),
    params:
        job=job("check"),
    script:
        "../scripts/stage.py"


rule calibrate:
    """Take the mode choice as given, or fit it to observed reductions."""
    input:
        inputs("calibrate"),
    output:
        outputs("calibrate"),
    log:
        STUDY / "logs" / "calibrate.log",
    threads: sized(needs.threads, "calibrate")
    resources:
        mem_mb=sized(needs.mem_mb, "calibrate"),
        runtime=sized(needs.runtime_min, "calibrate"),
    params:
        job=job("calibrate"),
    script:
        "../scripts/stage.py"


rule baseline:
    """Solve the equilibrium with no new line."""
    input:
        inputs("baseline"),
    output:
        outputs("baseline"),
    log:
        STUDY / "logs" / "baseline.log",
    threads: sized(needs.threads, "baseline")
    resources:
        mem_mb=sized(needs.mem_mb, "baseline"),
        runtime=sized(needs.runtime_min, "baseline"),
    params:
        job=job("baseline"),
    script:
        "../scripts/stage.py"
