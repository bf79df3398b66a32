# The pages, and the watch that a run keeps over them and over the terminal.

from biasflow.runner.start import supervise

if not GUEST:

    report: "../report/workflow.rst"


NOT_RUN = {name: study["notices"] for name, study in WAITING.items()}
NOT_RUN |= {name: WHOLES[name][0].get("notices", []) for name in NO_ACCOUNT}
supervise(workflow, GIVEN, NOT_RUN, guest=GUEST)


rule report:
    """Write a study's page."""
    input:
        unpack(page_inputs),
        further=lambda wildcards: (
            [layout.PAPER_PAGE, layout.ANALYSIS_PAGE] * ("paper" in study_of(wildcards))
        ),
    output:
        page=layout.REPORT,
        summary=layout.SUMMARY,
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
        lambda _: all_reports(),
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
        code=code("index.py", "outputs/report", layout.CONFIG / "examples/recorded.json"),
    script:
        "../../scripts/index.py"
