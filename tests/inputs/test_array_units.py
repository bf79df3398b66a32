"""`biasflow.correct` gives one answer, whichever of its arrays state other units."""

import numpy as np
import pytest
from support import daily, random_rain

from biasflow import correct

ROLES = ("simulated", "observed", "historical")
OTHER = {"pr": ("mm/day", "kg m-2 s-1", 1 / 86400, 0), "tas": ("degC", "K", 1, 273.15)}


def arrays(variable):
    return {
        role: daily(
            "2001-01-01", random_rain(n, (730, 2)) * (n + 1) / 4, station=["a", "b"]
        ).rename(variable)
        for n, role in enumerate(ROLES)
    }


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("marked", [ROLES[:1], ROLES[1:2], ROLES[::2]])
@pytest.mark.parametrize("variable", OTHER)
def test_each_array_is_converted(variable, marked, lazy):
    given, (own, units, factor, offset) = arrays(variable), OTHER[variable]
    wanted = correct("linear_scaling", **given)
    given |= {role: (given[role] * factor + offset).assign_attrs(units=units) for role in marked}
    result = correct("linear_scaling", **{r: a.chunk() if lazy else a for r, a in given.items()})
    assert bool(result.chunks) == lazy and result.attrs["units"] == own
    np.testing.assert_allclose(result, wanted, atol=1e-8)


@pytest.mark.parametrize("variable", OTHER)
def test_a_mark_that_outlived_its_conversion_is_overruled(variable):
    given = arrays(variable)
    wanted = correct("linear_scaling", **given)
    given["simulated"].attrs["units"] = OTHER[variable][1]
    np.testing.assert_allclose(correct("linear_scaling", **given), wanted)


def test_three_fluxes_give_millimetres_and_three_kelvins_stay():
    for variable, (_, units, factor, offset) in OTHER.items():
        given = arrays(variable)
        other = {r: (a * factor + offset).assign_attrs(units=units) for r, a in given.items()}
        wanted = correct("linear_scaling", **given) + offset
        np.testing.assert_allclose(correct("linear_scaling", **other), wanted, atol=1e-8)
