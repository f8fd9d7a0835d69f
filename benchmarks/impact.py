"""One added mass against Capytaine's panel method, for the half-immersed sphere."""

import logging
import math
from importlib.util import find_spec

import numpy as np

from benchmarks.harness import record, seconds
from hwlib import impact

EXACT = 4 / math.pi - 1
SECTORS, RINGS = 160, 80  # 12,800 panels


def by_panels() -> float:
    """Infinite frequency, the direct method and rotation symmetry."""
    import capytaine as cpt

    theta = np.linspace(0, np.pi / 2, RINGS + 1)
    profile = np.column_stack([np.sin(theta), 0 * theta, -np.cos(theta)])
    mesh = cpt.RotationSymmetricMesh.from_profile_points(profile, n=SECTORS)
    body = cpt.FloatingBody(mesh, dofs=cpt.rigid_body_dofs(only=["Surge"]))
    problem = cpt.RadiationProblem(body=body, omega=np.inf, radiating_dof="Surge", rho=1.0)
    result = cpt.BEMSolver(method="direct").solve(problem, keep_details=False)
    return result.added_mass["Surge"] / (2 * np.pi / 3)


def main() -> None:
    ours = seconds(lambda: impact.added_mass(0.0), repeat=50)
    record("hwlib: one added mass", ours * 1e3, "ms")
    record("hwlib: its relative error", abs(impact.added_mass(0.0) / EXACT - 1), at_most=1e-9)
    record(
        "hwlib: at h = 1, the slowest depth", seconds(lambda: impact.added_mass(1.0)) * 1e3, "ms"
    )
    if find_spec("capytaine") is None:
        print("Capytaine is not installed, so the comparison is skipped: see the 'bench' extra.")
        return
    logging.disable(logging.WARNING)
    values: list[float] = []
    theirs = seconds(lambda: values.append(by_panels()), repeat=2)
    record(f"Capytaine: {SECTORS * RINGS} panels", theirs, "s")
    record("Capytaine: its relative error", abs(values[0] / EXACT - 1))
    record("hwlib is faster by", theirs / ours, "x", at_least=2000)


if __name__ == "__main__":
    main()
