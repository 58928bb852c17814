# From the calibrated city to the front.


rule check:
    """Find one design that meets the constraints, before any seed starts."""
    input:
        network=rules.ingest.output,
        emission_curve=rules.calibrate_emission.output,
        tables=copies(*CITY),
    output:
        feasible_design=STUDY / "checked",
    log:
        STUDY / "logs/check.log",
    resources:
        mem_mb=memory_mb,
        runtime=minutes(solves=20),
    params:
        settings=settings(*CITY, "constraints", *METHOD),
        code=code("check"),
    script:
        "../scripts/stage.py"


rule optimise:
    """Search with one seed."""
    input:
        network=rules.ingest.output,
        emission_curve=rules.calibrate_emission.output,
        mode_choice=rules.calibrate.output,
        tables=copies(*CITY),
        feasible_design=rules.check.output,
    output:
        designs=STUDY / "seeds/seed_{seed}.parquet",
        generations=STUDY / "seeds/seed_{seed}_generations.parquet",
    log:
        STUDY / "logs/seed_{seed}.log",
    threads: shared_threads("seeds")
    resources:
        mem_mb=memory_mb,
        runtime=minutes(),
    params:
        settings=search_settings("search", but=["search.seeds", "search.front_size", *PROOF]),
        code=code("optimise"),
    script:
        "../scripts/stage.py"


rule prove:
    """Solve one part of all the lines up to a cost."""
    input:
        network=rules.ingest.output,
        emission_curve=rules.calibrate_emission.output,
        mode_choice=rules.calibrate.output,
        tables=copies(*CITY),
        feasible_design=rules.check.output,
    output:
        front=STUDY / "proof/part_{part}.parquet",
    log:
        STUDY / "logs/part_{part}.log",
    threads: shared_threads("parts")
    resources:
        mem_mb=memory_mb,
        runtime=minutes("part_solves"),
    params:
        settings=search_settings(*METHOD, *PROOF),
        code=code("prove"),
    script:
        "../scripts/stage.py"


rule merge:
    """Solve the seeds' and parts' fronts to the final gap, and keep what none of them beats."""
    input:
        network=rules.ingest.output,
        emission_curve=rules.calibrate_emission.output,
        mode_choice=rules.calibrate.output,
        tables=copies(*CITY),
        seeds=for_each("seed", rules.optimise.output.designs),
        parts=for_each("part", rules.prove.output),
    output:
        front_csv=STUDY / "front.csv",
        front=STUDY / "front.parquet",
    log:
        STUDY / "logs/merge.log",
    threads: solver_threads
    resources:
        mem_mb=memory_mb,
        runtime=minutes(solves=6000),
    params:
        settings=merge_settings(
            *CITY,
            "equilibrium.final_gap",
            *METHOD,
            *PROOF,
            "search.seeds",
            "search.front_size",
            "appraisal",
            "constraints.budget",
            "constraints.max_peak_load_pct",
        ),
        code=code("merge"),
    script:
        "../scripts/stage.py"
