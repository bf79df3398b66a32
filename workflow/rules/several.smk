# A study of several variables. Each goes through the usual rules as the study <study>/<variable>,
# and these rules join the results.

from biasflow.study.contents import OF_THE_ANSWER
from biasflow.study.export import exporters, files_to_export


rule join_series:
    """Put a run's recommended variables in one file."""
    input:
        recommended_parts,
    output:
        series=layout.RECOMMENDED,
    log:
        "logs/{study}/join/{model}/{run}.log",
    wildcard_constraints:
        study=any_of(SEVERAL),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(5),
    params:
        slices=lambda wildcards: variables_of(wildcards)[0].get("slices", 1),
        code=code("join_series.py"),
    script:
        "../../scripts/join_series.py"


rule join_table:
    """Put the same table of each variable end to end."""
    input:
        table_parts,
    output:
        table=layout.TABLE,
    log:
        "logs/{study}/join/{table}.log",
    wildcard_constraints:
        study=any_of(SEVERAL),
        table=any_of(name for name in OF_THE_ANSWER if name != "scorecard"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(20),
        runtime=minutes(60),
    params:
        origin=lambda wildcards: variables_of(wildcards)[0]["origin"],
        code=code("join_table.py"),
    script:
        "../../scripts/join_table.py"


rule join_scorecard:
    """Put the variables' scorecards end to end, and add how the variables go together."""
    input:
        series=series_of_parts,
        cards=lambda wildcards: of_each_variable(table("scorecard"), wildcards),
    output:
        table=table("scorecard"),
    log:
        "logs/{study}/join/scorecard.log",
    wildcard_constraints:
        study=any_of(SEVERAL),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        parts=variables_of,
        code=code("join_scorecard.py"),
    script:
        "../../scripts/join_scorecard.py"


rule export_together:
    """Write the gauges and the recommended runs, with all variables of a run in one folder."""
    input:
        lambda wildcards: sum(map(files_to_export, exporters(variables_of(wildcards))), []),
    output:
        folder=directory(layout.EXPORT),
        table=table("exports"),
    log:
        "logs/{study}/export.log",
    wildcard_constraints:
        study=any_of(name for name in SEVERAL if "export" in WHOLES[name][0]["part_of"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(600),
    params:
        parts=variables_of,
        code=code("export_together.py"),
    script:
        "../../scripts/export_together.py"


rule report_together:
    """Write the page that gives the answer for all variables."""
    input:
        joined_results,
        lambda wildcards: of_each_variable(layout.REPORT, wildcards),
    output:
        page=layout.REPORT,
        summary=layout.REPORT.replace("report.html", "summary.json"),
    log:
        "logs/{study}/report.log",
    wildcard_constraints:
        study=any_of(SEVERAL),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(10),
    params:
        parts=variables_of,
        code=code("report_together.py", "outputs/report"),
    script:
        "../../scripts/report_together.py"
