# Synthetic inputs, for the studies that ask for them.

for name, study in STUDIES.items():
    files = {spec["files"][0]: spec["sample"] for _, spec in inputs_of(study) if "sample" in spec}
    generators = {f"inputs/sample/{settings['generator']}.py" for settings in files.values()}
    if files:

        rule:
            """Draw all of a study's inputs from one weather generator."""
            name:
                f"sample_{name}"
            input:
                stations=study["stations"],
            output:
                list(files),
            log:
                f"logs/{name}/sample.log",
            conda:
                ENVIRONMENT
            resources:
                mem_mb=memory(2),
                runtime=minutes(60),
            params:
                variable=study["variable"],
                climate=study["sample"],
                files=files,
                code=code("sample.py", *generators),
            script:
                "../../scripts/sample.py"
