"""Geometry and validation of the bodies."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pytest import approx
from scipy.integrate import dblquad

from hwlib.bodies import Ellipsoid, Group, OffsetHull, Sphere, Wigley

WIGLEY = Wigley(100, 10, 6.25)


def parabolic(x, z):
    return 5 * (1 - (x / 50) ** 2) * (1 - (z / 6.25) ** 2)


def test_wigley_volume_and_area():
    def stretch(z, x):
        along, down = -x / 250 * (1 - (z / 6.25) ** 2), -10 * z / 6.25**2 * (1 - (x / 50) ** 2)
        return np.sqrt(1 + along**2 + down**2)

    assert WIGLEY.volume == approx(4 / 9 * 100 * 10 * 6.25, rel=1e-14)
    assert WIGLEY.wetted_area == approx(2 * dblquad(stretch, -50, 50, -6.25, 0)[0], rel=1e-10)


@pytest.mark.parametrize(
    "x",
    [np.linspace(-50, 50, 21), np.linspace(-50, 50, 10), [-50, -47, -31, -9, 4, 22, 23, 41, 50]],
    ids=["midship station", "no midship station", "uneven"],
)
def test_offsets_of_a_parabolic_hull_give_it_back(x):
    x, z = np.array(x, float), np.array([-6.25, -6, -4, -1.5, 0])
    hull = OffsetHull(x, z, parabolic(x[:, None], z))
    fine = np.linspace(-50, 50, 57)[:, None], np.linspace(-6.25, 0, 19)
    assert hull.half_breadth_at(*fine) == approx(parabolic(*fine), abs=1e-12)
    assert (hull.volume, hull.wetted_area) == approx((WIGLEY.volume, WIGLEY.wetted_area))


def test_the_volume_of_a_smooth_hull_converges_at_least_as_the_cube_of_the_spacing():
    def error(n):
        x, z = np.linspace(0, np.pi, 2 * n + 1), np.linspace(-1, 0, n + 1)
        hull = OffsetHull(x, z, np.outer(np.sin(x), np.cos(z)))
        return abs(hull.volume / (4 * np.sin(1)) - 1)

    assert error(20) < error(10) / 8
    assert error(10) < 2e-5


def test_a_box_has_sides_bottom_and_bow_but_a_dry_transom():
    box = OffsetHull([0, 30], [-2, 0], np.full((2, 2), 1.5))
    assert (box.length, box.beam, box.draft) == (30, 3, 2)
    assert box.volume == approx(180)
    assert box.wetted_area == approx(2 * 30 * 2 + 30 * 3 + 3 * 2)


@pytest.mark.parametrize(
    ("x", "z"),
    [
        (np.linspace(0, 100, 21), np.linspace(-4, 0, 9)),
        ([0, 20, 80, 100], [-4, -3, 0]),
        ([0, 10, 20, 80, 90, 100], [-4, -3.5, -3, -1, 0]),
    ],
)
def test_flat_sides_and_chines_stay_straight(x, z):
    def shape(x, z):
        return np.interp(x, [0, 20, 80, 100], [0, 5, 5, 0]) * np.interp(z, [-4, -3], [0, 1])

    hull = OffsetHull(x, z, shape(np.array(x)[:, None], z))
    fine = np.linspace(0, 100, 401)[:, None], np.linspace(-4, 0, 65)
    assert hull.half_breadth_at(*fine) == approx(shape(*fine), abs=1e-12)


@given(arrays(float, (5, 5), elements=st.floats(0, 3)).filter(lambda b: b[1:-1, 1].all()))
def test_a_patch_stays_between_its_corners(offsets):
    x, z = np.array([0, 1, 4, 5, 9.0]), np.array([-3, -2.9, -2, -0.5, 0])
    hull = OffsetHull(x, z, offsets)
    assert hull.half_breadth_at(x[:, None], z) == approx(offsets, abs=1e-12)
    for i, j in np.ndindex(4, 4):
        inside = np.linspace(*x[i : i + 2], 7)[:, None], np.linspace(*z[j : j + 2], 7)
        values, corners = hull.half_breadth_at(*inside), offsets[i : i + 2, j : j + 2]
        assert corners.min() - 1e-12 <= values.min() <= values.max() <= corners.max() + 1e-12


def test_empty_stations_and_waterlines_do_not_count():
    x, z = np.linspace(-70, 60, 14), np.linspace(-8.75, 0, 8)
    inside = (abs(x[:, None]) < 50) & (z > -6.25)
    hull = OffsetHull(x, z, np.where(inside, parabolic(x[:, None], z), 0))
    assert (hull.length, hull.beam, hull.draft) == approx((100, 10, 6.25))
    assert (hull.volume, hull.wetted_area) == approx((WIGLEY.volume, WIGLEY.wetted_area))
    assert hull.half_breadth_at([-60, 0, 0], [-1, -7, 1]).tolist() == [0, 0, 0]


def test_a_step_in_the_profile_leaves_no_area_outside_it():
    offsets = np.zeros((5, 3))
    offsets[1:4, 2] = offsets[1, 1] = 1e-9
    hull = OffsetHull([0, 1, 2, 3, 4], [-2, -1, 0], offsets)
    assert hull.wetted_area == approx(2 * 6)


def test_either_order_gives_the_same_hull_and_the_arrays_are_copies():
    x, z = np.array([0, 2, 3, 7.0]), np.array([-2, -1, 0.0])
    offsets = np.arange(12.0).reshape(4, 3)
    hull, other = OffsetHull(x, z, offsets), OffsetHull(x[::-1], z[::-1], offsets[::-1, ::-1])
    offsets[:] = 1
    assert other.x.tolist() == [0, 2, 3, 7] and other.z.tolist() == [-2, -1, 0]
    assert np.array_equal(hull.half_breadth, other.half_breadth) and hull.beam == 22
    with pytest.raises(ValueError, match="read-only"):
        hull.half_breadth[0, 0] = 1


@pytest.mark.parametrize("z", [[2, 1, 1e-16, -2, -4, -6.25], [-6.25, -5, -3, -1, 0.5, 2]])
def test_topsides_are_cut_off(z):
    def flared(x, z):
        return (1 - (x / 50) ** 2) * (z + 6.25) * (1 - z / 20)

    x, wet = np.linspace(-50, 50, 9), np.linspace(-6.25, 0, 5)
    hull = OffsetHull(x, z, flared(x[:, None], np.array(z)))
    assert (hull.z[-1], hull.draft, hull.beam) == approx((0, 6.25, 12.5))
    assert hull.half_breadth_at(x[:, None], wet) == approx(flared(x[:, None], wet))


def test_a_hull_cannot_be_changed_under_its_own_patches():
    with pytest.raises(AttributeError):
        OffsetHull([0, 1], [-1, 0], [[1, 1], [0, 0]]).beam = 3


def test_groups_nest():
    pair = Group([(WIGLEY, 0, 10), (WIGLEY, 0, -10)])
    group = Group([(pair, -200, 5), (Sphere(1, 9), 0, 0)])
    assert group.bounds == ((-250, 1), (-10, 20), (-10, 0))
    assert group.members[0] == (pair, -200, 5)


ONES = np.ones((2, 2))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Wigley(-1, 1, 1), "length must be finite and greater than 0"),
        (lambda: Wigley(1, np.nan, 1), "beam must be"),
        (lambda: Wigley(1, 1, [1, 2]), "draft must be a single number"),
        (lambda: Sphere(0, 1), "radius must be"),
        (lambda: Sphere(2, 1.9), "submergence .* at least radius = 2 m"),
        (lambda: Ellipsoid(5, 1, 2, 1.5), "at least c = 2 m, or the body cuts the surface"),
        (lambda: Ellipsoid(5, "1", 2, 5), "b must be a real number"),
        (lambda: OffsetHull([0, 1], [-1, 0], -ONES), "half_breadth must be .* at least 0"),
        (lambda: OffsetHull([0, 1], [-1, 0], np.nan * ONES), "half_breadth must be finite"),
        (lambda: OffsetHull([0, 1], [-1, 0], 0 * ONES), "only zeros"),
        (lambda: OffsetHull([0, 1], [-1, 0, 1], [[0, 0, 1]] * 2), "only zeros"),
        (lambda: OffsetHull([0, 1, 2], [-1, 0], ONES), r"shape \(3, 2\), got \(2, 2\)"),
        (lambda: OffsetHull([0, 1], [0, 1], ONES), "z must run from the keel"),
        (lambda: OffsetHull([0, 1], [-2, -1], ONES), "up to the waterline at 0"),
        (lambda: OffsetHull([0], [-1, 0], ONES), "x must be a list of at least 2"),
        (lambda: OffsetHull([0, 2, 1, 3], [-1, 0], np.ones((4, 2))), "got 2 and then 1"),
        (lambda: OffsetHull([1, 1], [-1, 0], ONES), "x must rise or fall strictly"),
        (lambda: Group([]), "at least one"),
        (lambda: Group([WIGLEY]), r"list of \(body, x, y\)"),
        (lambda: Group([("hull", 0, 0)]), "must be bodies"),
        (lambda: Group([(WIGLEY, 0, np.inf)]), "y of a member must be finite"),
    ],
)
def test_bad_shapes_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
