"""The page of a study of several variables. Each variable has a full page of its own."""

from typing import Any

from biasflow.evaluation.results import Results
from biasflow.outputs.report.answer import answer_values
from biasflow.outputs.report.paragraph import paragraph
from biasflow.outputs.report.provenance import presentable
from biasflow.outputs.report.study import plates
from biasflow.outputs.report.water import water_values
from biasflow.study import Study


def page_values(studies: list[Study]) -> dict[str, Any]:
    """The values of all_variables.html."""
    first, parts = studies[0], [Results(study) for study in studies]
    variables = first["whole"]["variables"]
    notices = (notice for study in studies for notice in study.get("notices", ()))
    return {
        "study": first
        | {"name": first["piece"].study, "title": first["whole"]["title"]}
        | {"variable": variables},
        "points": parts[0].points,
        "stations": len({station for part in parts for station in part.stations["id"]}),
        "models": len({model for part in parts for model in part.models}),
        "answer": answer_values(parts, first["piece"].study),
        "water": water_values(parts),
        "paragraph": paragraph(parts),
        "notices": presentable(list(dict.fromkeys(notices))),
        "variables": [
            {
                "folder": part.study["variable"],
                "label": part.variable.label,
                "plates": [
                    plate | {"file": f"{part.study['variable']}/{plate['file']}"}
                    for plate in plates(part, ["change", "ranking"])
                ],
            }
            for part in parts
        ],
    }
