# Which method to use.


rule rank:
    """Order the methods by a held-out score, and say which differences are clear."""
    input:
        all_series,
        table("scores"),
    output:
        table=report(
            table("ranking"),
            caption="../report/ranking.rst",
            category="{study}",
            subcategory="Tables",
            labels={"table": "ranking"},
        ),
    log:
        "logs/{study}/rank.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_part("models", "scores", "ranking"),
        code=code("rank.py"),
    script:
        "../../scripts/rank.py"
