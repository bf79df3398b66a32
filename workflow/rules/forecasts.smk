# Daily forecasts: their skill by lead, and their weather sequences.

from biasflow.study.contents import scenario_files, scenario_inputs


rule score_leads:
    """Set each lead's held-out CRPS against that of climatology."""
    input:
        all_series,
        table("recommended_methods"),
    output:
        table=table("lead_skill"),
    log:
        "logs/{study}/lead_skill.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "scores"),
        maker=maker("lead_skill", "lead_table"),
    script:
        "../../scripts/tabulate.py"


use rule score_leads as score_scenarios with:
    input:
        all_series,
        table("recommended_methods"),
        lambda wildcards: [table("thiessen")] * ("basin" in study_of(wildcards)),
    output:
        table=table("scenario_scores"),
    log:
        "logs/{study}/scenario_scores.log",
    params:
        study=study_keys("models", "basin"),
        maker=maker("scenarios", "scenario_table"),


rule arrange_scenarios:
    """Put the recommended forecast of every lead and variable in the order of the raw members."""
    input:
        lambda w: [f for each in variables_of(w) for f in scenario_inputs(each, w.model, w.run)],
    output:
        series=layout.SCENARIOS,
    log:
        "logs/{study}/scenarios/{model}/{run}.log",
    wildcard_constraints:
        study=any_of(WHOLES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8),
        runtime=minutes(60),
    params:
        studies=lambda wildcards: [keys_of(each, "models") for each in variables_of(wildcards)],
        code=code("arrange_scenarios.py"),
    script:
        "../../scripts/arrange_scenarios.py"
