"""Both methods against the reference tables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hwlib import planing

pytestmark = pytest.mark.parametrize("method", ["modern", "paper"])


def agree(found, row, names, method):
    expected = [row.get(n, row.get(f"{n}_re", 0) + 1j * row.get(f"{n}_im", np.nan)) for n in names]
    assert_allclose(found, expected, rtol=0, atol=row["atol"] if method == "modern" else 2e-5)


@pytest.mark.table("planing_steady")
def test_steady(row, method):
    flow = planing.steady(row["mu"], row["shape"], method=method)
    found = [flow.lift, flow.moment, flow.gap, 2 * flow.waves[2]]
    agree(found, row, ["lift", "moment", "gap", "wave"], method)


@pytest.mark.table("planing_oscillation")
def test_oscillation(row, method):
    for mode in ("heave", "pitch"):
        flow = planing.oscillating(row["mu"], row["omega"], mode, method=method)
        agree([flow.lift, flow.moment], row, [f"{mode}_lift", f"{mode}_moment"], method)


@pytest.mark.table("planing_radiated")
def test_radiated_waves(row, method):
    flow = planing.oscillating(row["mu"], row["omega"], row["mode"], method=method)
    agree([*flow.waves, flow.gap], row, ["a1", "a2", "a3", "a4", "gap"], method)


@pytest.mark.table("planing_waves")
def test_in_waves(row, method):
    flow = planing.in_waves(row["mu"], row["ka"], row["direction"], method=method)
    found = [flow.omega, flow.lift, flow.moment, *flow.waves]
    agree(found, row, ["omega", "lift", "moment", "a1", "a2", "a3", "a4"], method)


@pytest.mark.table("planing_free_edge")
def test_free_wetted_length(row, method):
    options = {"wetted_length": "free", "method": method}
    if row["case"] in ("heave", "pitch"):
        flow = planing.oscillating(row["mu"], row["omega"], row["case"], **options)
    else:
        flow = planing.in_waves(row["mu"], row["ka"], row["case"], **options)
    agree([flow.lift, flow.moment, flow.edge], row, ["lift", "moment", "edge"], method)
    assert flow.gap == 0
