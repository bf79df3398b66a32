# Series where there is no gauge.

WITH_SITES = studies_with(lambda study: "sites" in study and not study["piece"].slice)


use rule ingest_model as ingest_sites with:
    input:
        unpack(lambda wildcards: continuation_files(wildcards, layout.RAW_SITES)),
        stations=setting("stations"),
        sites=setting("sites"),
        files=lambda wildcards: nameable(model_of(wildcards)["runs"][wildcards.run]["files"]),
    output:
        series=layout.RAW_SITES,
    log:
        "logs/{study}/ingest_sites/{model}/{run}.log",
    wildcard_constraints:
        study=WITH_SITES,


rule score_sites:
    """Treat each gauge in turn as a site, and describe where the sites lie among the gauges."""
    input:
        lambda wildcards: refit_inputs(study_of(wildcards)),
        lambda w: expand(layout.RAW_SITES, **w, model=study_of(w)["models"], run="historical"),
        setting("sites"),
    output:
        scores=table("site_scores"),
        sites=table("sites"),
    log:
        "logs/{study}/score_sites.log",
    wildcard_constraints:
        study=WITH_SITES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6),
        runtime=minutes(600),
    params:
        study=study_keys("models", "sites"),
        maker=maker("sites", "site_tables"),
        code=lambda wildcards: refit_code("tabulate.py", [study_of(wildcards)]),
    script:
        "../../scripts/tabulate.py"


rule deliver_sites:
    """Correct a run at the sites."""
    input:
        lambda wildcards: refit_inputs(study_of(wildcards)),
        lambda w: expand(layout.RAW_SITES, **dict(w.items(), run=sorted({w.run, "historical"}))),
        unpack(site_bounds),
        setting("sites"),
        table("site_scores"),
        layout.ANALOGUES,
    output:
        series=layout.SITES,
    log:
        "logs/{study}/sites/{model}/{run}.log",
    wildcard_constraints:
        study=WITH_SITES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6),
        runtime=minutes(600),
    params:
        study=study_keys("models", "sites"),
        code=lambda wildcards: refit_code("deliver_sites.py", [study_of(wildcards)]),
    script:
        "../../scripts/deliver_sites.py"


use rule gather_variables as gather_sites with:
    input:
        series=of_each_variable(
            layout.SITES, lambda s, w: "sites" in s and (w.model, w.run) in runs_of([s])
        ),
    output:
        series=layout.SITES,
    log:
        "logs/{study}/sites/{model}/{run}.log",
    params:
        slices_of_variables=1,
        pet=lambda wildcards: wants_water(variables_of(wildcards)),
        code=code("gather.py"),
