"""The page of a study of several variables. Each variable has a full page of its own."""

from typing import Any

from biasflow.evaluation.results import Results
from biasflow.outputs.report.answer import answer_values
from biasflow.outputs.report.provenance import presentable
from biasflow.outputs.report.study import plates
from biasflow.study import Study
from biasflow.study.variables import whole_name


def page_values(studies: list[Study]) -> dict[str, Any]:
    """The values of several.html."""
    first, parts = studies[0], [Results(study) for study in studies]
    variables = first["part_of"]["variables"]
    notices = (notice for study in studies for notice in study.get("notices", ()))
    return {
        "study": first
        | {"name": whole_name(first), "title": first["part_of"]["title"]}
        | {"variable": variables},
        "points": parts[0].points,
        "stations": len({station for part in parts for station in part.stations["id"]}),
        "models": len({model for part in parts for model in part.models}),
        "answer": answer_values(parts, whole_name(first)),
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
