# A paper's further pages, and the papers' own gauges among the examples.


rule report_paper:
    """Write the pages that follow a paper's claims."""
    input:
        unpack(page_inputs),
    output:
        paper=layout.PAPER_PAGE,
        analysis=layout.ANALYSIS_PAGE,
    log:
        "logs/{study}/report_paper.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(10),
    params:
        study=study_of,
        code=code("report_paper.py", "outputs/report"),
    script:
        "../../scripts/report_paper.py"


for name in RECORDS:

    rule download_records:
        """Fetch IRIMO's monthly records."""
        output:
            data=f"results/{name}/downloads/monthly.nc",
        log:
            f"logs/{name}/download.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=60,
        params:
            code=code("download_records.py"),
        script:
            "../../scripts/download_records.py"

    rule compare_records:
        """Set what the papers print about their gauges beside those records."""
        input:
            data=rules.download_records.output.data,
        output:
            page=layout.REPORT.format(study=name),
            summary=layout.SUMMARY.format(study=name),
            table=layout.TABLE.format(study=name, table="reproduction"),
            figures=directory(layout.FIGURES.format(study=name)),
        log:
            f"logs/{name}/compare.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=10,
        params:
            code=code("compare_records.py", "papers", "outputs/report", layout.CONFIG / "published"),
        script:
            "../../scripts/compare_records.py"
