# A study of several variables. Each goes through the usual rules as the study <study>/<variable>,
# and these rules gather the results.

from biasflow.study.contents import OF_THE_ANSWER


use rule gather as gather_variables with:
    input:
        series=of_each_variable(layout.RECOMMENDED, lambda s, w: (w.model, w.run) in runs_of([s])),
    wildcard_constraints:
        study=any_of(SEVERAL),
    params:
        slices_of_variables=lambda wildcards: variables_of(wildcards)[0].get("slices", 1),
        pet=lambda wildcards: wants_water(variables_of(wildcards)),
        code=code("gather.py"),


use rule gather as gather_answer with:
    input:
        table=of_each_variable(layout.TABLE, lambda study, w: w.table in tables_of(study)),
    output:
        table=layout.TABLE,
    log:
        "logs/{study}/{table}.log",
    wildcard_constraints:
        study=any_of(SEVERAL),
        table=any_of(name for name in OF_THE_ANSWER if name != "scorecard"),


rule score_dependence:
    """Put the variables' scorecards end to end, and add how the variables go together."""
    input:
        series=series_of_variables,
        cards=of_each_variable(table("scorecard")),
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
        variables=variables_of,
        code=code("score_dependence.py"),
    script:
        "../../scripts/score_dependence.py"


rule report_variables:
    """Write the page that gives the answer for all variables."""
    input:
        gathered_results,
        scenarios,
        water_results,
        site_results,
        series_of_variables,
        of_each_variable(layout.REPORT),
        of_each_variable(layout.FIGURES),
        lambda w: [
            layout.TABLE.format(study=s["name"], table=t)
            for s in variables_of(w)
            for t in tables_of(s)
        ],
    output:
        page=layout.REPORT,
        summary=layout.SUMMARY,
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
        variables=variables_of,
        code=code("report_variables.py", "outputs/report"),
    script:
        "../../scripts/report_variables.py"
