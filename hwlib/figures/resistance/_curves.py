"""Resistance against speed for the paper's three examples."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from hwlib import bodies, resistance
from hwlib._numerics.checks import quietly
from hwlib.figures._style import (
    BLUE,
    GREEN,
    GUIDE,
    INK,
    MODERN,
    ORANGE,
    PAPER,
    PURPLE,
    RED,
    Picture,
    mark_case,
    new_figure,
)
from hwlib.figures.resistance._shared import RHO, ROUGH, SPEED, G, speeds_through

_DEPTH_COLOURS = (RED, ORANGE, GREEN, BLUE)
_CRITICAL = {"marker": "D", "markersize": 4.5, "markerfacecolor": "white", "linestyle": ""}


def _depth_label(ratio: float, unit: str) -> str:
    return f"$h={ratio:g}{unit}$" if math.isfinite(ratio) else "deep water"


@quietly()
def ship_curves(
    hull: bodies.Wigley | bodies.OffsetHull,
    speed: float | None = None,
    *,
    water_depth: float = math.inf,
    g: float = G,
) -> Picture:
    """A hull's resistance in four depths, and near the critical speed; `speed` marks a case."""
    picture, (left, right) = new_figure(
        "ship-curves",
        "Left: wave resistance against Froude number in four depths. Each finite depth has a "
        "hump near its critical speed, higher and sharper in shallower water. Right: the humps "
        "against the depth Froude number, with their tops just below one.",
        columns=2,
        height=3.9,
        width_ratios=(3, 2),
    )
    unit_speed, weight = math.sqrt(g * hull.length), RHO * g * hull.volume / 100
    froude = 0.5 if speed is None else speed / unit_speed
    low, high = min(0.15, 0.9 * froude), max(1.0, 1.05 * froude)
    for ratio, colour in zip((2, 3, 6, math.inf), _DEPTH_COLOURS, strict=True):
        depth = ratio * hull.draft
        critical = math.sqrt(g * depth)
        speeds = speeds_through(0.1 * unit_speed, high * unit_speed, critical)
        curve = (
            resistance.wave_resistance(hull, speeds, water_depth=depth, rtol=ROUGH, g=g) / weight
        )
        label = _depth_label(ratio, "T")
        left.plot(speeds / unit_speed, curve, color=colour, label=label)
        if critical < high * unit_speed:
            near = speeds_through(0.8 * critical, 1.2 * critical, critical, 30)
            hump = (
                resistance.wave_resistance(hull, near, water_depth=depth, rtol=ROUGH, g=g) / weight
            )
            right.plot(near / critical, hump, color=colour, label=label)
            at = np.interp(critical, near, hump)
            left.plot(critical / unit_speed, at, color=colour, label="_critical", **_CRITICAL)
            right.plot(1, at, color=colour, label="_critical", **_CRITICAL)
    left.plot([], [], color=INK, label="critical speed", **_CRITICAL)
    if speed is not None:
        own = resistance.wave_resistance(hull, speed, water_depth=water_depth, rtol=ROUGH, g=g)
        mark_case(left, froude, own / weight).set_clip_on(False)
    left.set(xlim=(low, high), xlabel="Froude number $F_L$")
    left.set(ylabel="Wave resistance (% of the ship's weight)", ylim=(0, 1.12 * left.get_ylim()[1]))
    left.legend(loc="upper right", ncols=2)
    right.axvline(1, **GUIDE)
    right.set(xlim=(0.8, 1.2), ylim=left.get_ylim(), xlabel="Depth Froude number $F_h$")
    return picture


@quietly()
def sphere_curves(
    sphere: bodies.Sphere | None = None,
    speed: float = 0.0,
    *,
    water_depth: float = math.inf,
    g: float = G,
) -> Picture:
    """Resistance and vertical force of any sphere in four depths; `sphere` marks a case."""
    picture, (left, right) = new_figure(
        "sphere-curves",
        "Left: a sphere's wave resistance has one hump, near a Froude number of one on its "
        "submergence; a bottom raises it. Right: the vertical force is upward at low speed and "
        "turns downward before the hump. A close bottom pulls the sphere down at all speeds.",
        columns=2,
        height=3.7,
    )
    small, unit_speed = bodies.Sphere(0.1, 1), math.sqrt(G)
    unit_force = RHO * G * small.radius**6
    for ratio, colour in zip((1.7, 2, 3, math.inf), _DEPTH_COLOURS, strict=True):
        critical = math.sqrt(G * ratio)
        speeds = speeds_through(0.2 * unit_speed, 2.2 * unit_speed, critical, 70)
        force = resistance.forces(small, np.append(speeds, min(critical, 99)), water_depth=ratio)
        for axes, values in ((left, -force.x / unit_force), (right, force.z / unit_force)):
            axes.plot(
                speeds / unit_speed, values[:-1], color=colour, label=_depth_label(ratio, "f")
            )
            if math.isfinite(ratio):
                axes.plot(ratio**0.5, values[-1], color=colour, label="_critical", **_CRITICAL)
    left.plot([], [], color=INK, label="critical speed", **_CRITICAL)
    right.axhline(0, color=INK, linewidth=0.8)
    left.set(xlim=(0.2, 2.2), ylim=(0, None), ylabel=r"Resistance $R$ over $\rho ga^6/f^3$")
    right.set(xlim=(0.2, 2.2), ylim=(-4, 1), ylabel=r"Upward force $Z$ over $\rho ga^6/f^3$")
    if sphere is not None:
        own = resistance.forces(sphere, speed, water_depth=water_depth, g=g)
        unit_force = RHO * g * sphere.radius**6 / sphere.submergence**3
        for axes, value in ((left, -own.x), (right, own.z)):
            point = speed / math.sqrt(g * sphere.submergence), value / unit_force
            mark_case(axes, *point)
            for limits, at in zip(("xlim", "ylim"), point, strict=True):
                low, high = getattr(axes, f"get_{limits}")()
                axes.set(**{limits: (min(low, 1.05 * at), max(high, 1.05 * at))})
    for axes in (left, right):
        axes.set_xlabel(r"Froude number $U/\sqrt{gf}$")
    left.legend(loc="upper right")
    return picture


@quietly()
def ellipsoid_curves() -> Picture:
    """A spheroid in four depths, and four ellipsoids of one volume in one depth."""
    picture, (left, right) = new_figure(
        "ellipsoid-curves",
        "Left: the wave resistance of a spheroid in four depths; the hump grows as the bottom "
        "comes closer. Right: among four bodies of one volume the sphere has by far the most "
        "resistance, and a tall ellipsoid a little more than a flat one.",
        columns=2,
        height=3.7,
    )
    spheroid = bodies.Ellipsoid(5, 1, 1, 3)
    for depth, colour in zip((4.5, 6, 10, math.inf), _DEPTH_COLOURS, strict=True):
        critical = math.sqrt(G * depth)
        speeds = speeds_through(2, 14, critical)
        curve = resistance.wave_resistance(spheroid, speeds, water_depth=depth, rtol=ROUGH) / 1e3
        label = f"$h={depth:g}$ m" if math.isfinite(depth) else "deep water"
        left.plot(speeds, curve, color=colour, label=label)
        if math.isfinite(depth):
            at = np.interp(critical, speeds, curve)
            left.plot(critical, at, color=colour, label="_critical", **_CRITICAL)
    speeds = speeds_through(2, 14, math.sqrt(G * 6))
    for semi_axes, name, colour, width in (
        ((5 ** (1 / 3),) * 3, "sphere", INK, 1.0),
        ((5, 2 / 3, 1.5), "tall, $c=1.5$ m", PURPLE, 2.4),
        ((5, 1, 1), "spheroid", ORANGE, 1.8),
        ((5, 1.5, 2 / 3), "flat, $b=1.5$ m", BLUE, 1.0),
    ):
        a, b, c = semi_axes
        curve = resistance.wave_resistance(bodies.Ellipsoid(a, b, c, 3), speeds, water_depth=6)
        right.plot(speeds, curve / 1e3, color=colour, linewidth=width, label=name)
    left.set_title("Spheroid, $a=5$ m, $b=c=1$ m, $f=3$ m")
    right.set_title("The same volume in four shapes, $h=6$ m")
    for axes in (left, right):
        axes.set(xlim=(2, 14), ylim=(0, None), xlabel=SPEED, ylabel="Wave resistance $R$ (kN)")
        axes.legend(loc="upper right")
    return picture


def misprints(speeds: ArrayLike, panels: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> Picture:
    """Resistance in N by a formula as printed and as repaired: title → (printed, repaired)."""
    picture, axes = new_figure(
        "misprints",
        "The resistance of a sphere from formulas as our copy has them, dashed, lies below the "
        "repaired curves.",
        columns=len(panels),
        height=3.1,
        squeeze=False,
    )
    for panel, (title, (printed, repaired)) in zip(axes[0], panels.items(), strict=True):
        panel.plot(speeds, repaired, color=BLUE, label="repaired", **MODERN)
        panel.plot(speeds, printed, color=RED, label="our copy", **PAPER)
        panel.set(title=title, xlabel=SPEED, ylabel="Wave resistance $R$ (N)", ylim=(0, None))
        panel.legend(loc="upper right")
    return picture
