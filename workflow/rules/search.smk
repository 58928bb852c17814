# From the baseline to the front.


rule optimise:
    """Search with one seed."""
    input:
        inputs("optimise"),
    output:
        outputs("optimise"),
    log:
        STUDY / "logs" / "seed_{seed}.log",
    threads: sized(needs.threads, "optimise")
    resources:
        mem_mb=sized(needs.mem_mb, "optimise"),
        runtime=sized(needs.runtime_min, "optimise"),
    params:
        job=job("optimise"),
    script:
        "../scripts/stage.py"


rule merge:
    """Solve the seeds' fronts to the final gap, and keep what none of them beats."""
    input:
        inputs("merge"),
    output:
        outputs("merge"),
    log:
        STUDY / "logs" / "merge.log",
    threads: sized(needs.threads, "merge")
    resources:
        mem_mb=sized(needs.mem_mb, "merge"),
        runtime=sized(needs.runtime_min, "merge"),
    params:
        job=job("merge"),
    script:
        "../scripts/stage.py"
