# From the front to the pages, and their check against the reference.


rule assess:
    """Find each design's riders and link flows, and score it under other assumptions."""
    input:
        inputs("assess"),
    output:
        outputs("assess"),
    log:
        STUDY / "logs" / "assess.log",
    threads: sized(needs.threads, "assess")
    resources:
        mem_mb=sized(needs.mem_mb, "assess"),
        runtime=sized(needs.runtime_min, "assess"),
    params:
        job=job("assess"),
    script:
        "../scripts/stage.py"


rule report:
    """Write the pages, figures and map layers."""
    input:
        inputs("report"),
    output:
        STUDY / "report.md",
        report(STUDY / "report.html", category="{study}"),
        report(directory(STUDY / "figures"), patterns=["{name}.png"], category="{study}"),
        directory(STUDY / "map"),
    log:
        STUDY / "logs" / "report.log",
    threads: sized(needs.threads, "report")
    resources:
        mem_mb=sized(needs.mem_mb, "report"),
        runtime=sized(needs.runtime_min, "report"),
    params:
        job=job("report"),
    script:
        "../scripts/stage.py"


rule index:
    """Compare the studies on one page."""
    input:
        REPORTS,
    output:
        RESULTS / "index.html",
    log:
        RESULTS / "logs" / "index.log",
    localrule: True
    script:
        "../scripts/index.py"


rule verify:
    """Fail where the studies' results differ from the committed reference."""
    input:
        REPORTS,
    log:
        RESULTS / "logs" / "verify.log",
    localrule: True
    params:
        reference=config.get("reference", "results/reference"),
    script:
        "../scripts/reference.py"


use rule verify as refresh with:
    log:
        RESULTS / "logs" / "refresh.log",
