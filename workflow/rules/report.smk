# The pages.


report: "../report/workflow.rst"


NOT_RUN = {name: study["notices"] for name, study in WAITING.items()}


rule report:
    """Write a study's page."""
    input:
        all_series,
        tables=all_tables,
        figures=layout.FIGURES,
        paper=lambda wildcards: (
            [table("reproduction"), layout.PAPER_TABLES] if "paper" in study_of(wildcards) else []
        ),
    output:
        page=layout.REPORT,
        summary=layout.REPORT.replace("report.html", "summary.json"),
        inputs=table("inputs"),
    log:
        "logs/{study}/report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(10),
    params:
        study=study_of,
        code=code("report.py", "outputs/report"),
    script:
        "../../scripts/report.py"


rule index:
    """Write the page over all studies."""
    input:
        expand(layout.REPORT, study=STUDIES),
    output:
        page=layout.INDEX,
    log:
        "logs/index.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1),
        runtime=minutes(1),
    params:
        waiting=NOT_RUN,
        code=code("index.py", "outputs/report"),
    script:
        "../../scripts/index.py"


# A run of one study must refresh the index too. As an input of that study's target, the index
# would make every other study run.
onsuccess:
    from biasflow.outputs.report.index import refresh_index

    refresh_index(NOT_RUN)
    if Path(layout.INDEX).exists():
        print(f"The reports are at {Path(layout.INDEX).resolve()}", file=sys.stderr)


onerror:
    from biasflow.outputs.report.index import refresh_index

    refresh_index(NOT_RUN)
