# Public data. The outputs are joined from a cache that Snakemake never touches, so rerunning or
# deleting them repeats no download.

from biasflow.study.download_requests import FILE, SOURCES, requests_of, rook_dataset

ORDERS = {name: requests_of(study) for name, study in EVERY_STUDY.items()}
if "rook" not in workflow.global_resources:
    workflow.register_resource("rook", 1)


for source in SOURCES:
    # One job at a time asks each source, which keeps within rate limits and frees the other cores.
    if source not in workflow.global_resources:
        workflow.register_resource(source, 1)

    rule:
        """Fetch what the cache lacks of one input, and join the pieces."""
        name:
            f"download_{source}" + "_" * (f"download_{source}" in EVERY_STUDY)
        input:
            stations=lambda wildcards: EVERY_STUDY[wildcards.study]["stations"],
        output:
            data=FILE.replace("{source}", source),
            receipt=FILE.replace("{source}", source) + ".csv",
        log:
            f"logs/{{study}}/download/{source}/{{file}}.log",
        wildcard_constraints:
            study=any_of(EVERY_STUDY),
            file=r".+\.(nc|grib)",
        conda:
            ENVIRONMENT
        resources:
            **asks(source),
            mem_mb=2000,
            runtime=download_minutes,
        params:
            order=lambda wildcards, output: ORDERS[wildcards.study][output.data],
            code=code("download.py", f"inputs/sources/{source}.py"),
        script:
            "../../scripts/download.py"


rule list_sources:
    """Say where a study's downloads came from, when, and under which licence."""
    input:
        lambda wildcards: [f"{file}.csv" for file in ORDERS[wildcards.study]],
    output:
        table=table("sources"),
    log:
        "logs/{study}/sources.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1),
        runtime=minutes(1),
    params:
        origin=setting("origin"),
        code=code("list_sources.py"),
    script:
        "../../scripts/list_sources.py"


for name, parts in EVERY_WHOLE.items():
    orders = {file: order for part in parts for file, order in ORDERS[part["name"]].items()}
    if orders:

        rule:
            """Download a study's inputs, and stop there."""
            name:
                f"fetch_{name}"
            input:
                lambda _, name=name: announce(*EVERY_WHOLE[name]),
                [
                    file
                    for file, order in orders.items()
                    if name in WHOLES or order["source"] != "gauges"
                ],
