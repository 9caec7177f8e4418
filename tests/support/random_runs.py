"""Seeded draws of the features that must work together on any number of ranks."""

import random

import numpy as np

from cases import (DAMPED, DOMAINS, FORCED, HALL, KINEMATIC, ROTATING, STEP, adapt, degree,
                   refine_where, steps, tangle)
from checks import DEFECTS, adaptations, assert_same_rows

N_STEPS = 4
FURTHER_COLUMNS = {"unresolved", "damped_energy", "injected_energy", "hybrid_helicity",
                   "growth_rate", "heat", "temperature_variance", "potential_energy",
                   "outer_energy"}


def draw_domain(generator):
    """The settings, the cells at the start, and the corners of a box round the domain."""
    geometry = generator.choice(["box"] * 5 + ["ball", "cylinder", "torus"])
    if geometry == "ball":
        return DOMAINS["ball"] | {"Mesh/Refinements": 0}, 7, [(-0.9, 0.9)] * 3
    if geometry == "torus":
        return DOMAINS["torus"], 40, [(-2.3, 2.3), (-2.3, 2.3), (-0.8, 0.8)]
    if geometry == "cylinder":
        return tangle() | {
            "Mesh/Geometry": "cylinder", "Mesh/Length": 2 * np.pi / 3,
            "Mesh/Periodic directions": generator.choice(["", "z"])}, 10, [(-1, 1)] * 3
    cells = generator.choice([(4, 4, 4), (4, 4, 2), (3, 3, 2), (2, 2, 2), (4, 3, 1)])
    return tangle() | {
        "Mesh/Cells": ", ".join(map(str, cells)), "Mesh/Upper corner": "pi, pi, pi",
        "Mesh/Periodic directions": ", ".join(d for d in "xyz" if generator.random() < 0.6),
        "Mesh/Warp": generator.choice([0, 0, 0.03])}, int(np.prod(cells)), [(0, np.pi)] * 3


def draw_refinement(generator, bounds, levels):
    kind = generator.choice(["patch", "patch", "halves", "field jumps", "current"])
    if kind == "patch":
        distances = [
            f"(({name} - {(low + high) / 2})/{(high - low) / 2}"
            f" - 0.7*cos({generator.uniform(50, 200)}*t + {generator.uniform(0, 6)}))^2"
            for name, (low, high) in zip("xyz", bounds)]
        return refine_where(f"{generator.uniform(0.4, 0.8)} - " + " - ".join(distances), levels)
    if kind == "halves":
        # Each rank may keep its number of unknowns, while the ghosts change.
        axis = generator.randrange(3)
        return refine_where(f"({'xyz'[axis]} - {sum(bounds[axis]) / 2 + 1e-3})*cos(pi*t/{STEP})")
    return adapt(kind, levels) | {"Mesh/Adaptivity/Coarsen fraction": 0.3}


def draw_walls(generator, settings):
    """Opposite sides are both closed or both open, so that no net flux enters."""
    geometry = settings.get("Mesh/Geometry", "box")
    ends = [[f"{d}_min", f"{d}_max"] for d in {"box": "xyz", "cylinder": "z"}.get(geometry, "")
            if d not in settings["Mesh/Periodic directions"]]
    groups = ends + {"box": [], "cylinder": [["side"]]}.get(geometry, [["surface"]])
    closed = [name for group in groups if geometry != "box" or generator.random() < 0.85
              for name in group]
    lists = {"Slip": [], "No-slip": [], "Moving": []}
    for name in closed:
        can_move = geometry != "box" or name.startswith("z")
        lists[generator.choice(["Slip", "No-slip", "Moving" if can_move else "Slip"])].append(name)
    lists["Pseudo-vacuum"] = [name for name in closed if generator.random() < 0.3]
    # A wall may not carry flux across its rim.
    speed = "(1 + t)*sin(x)^2*sin(y)^2" if geometry == "box" else "(1 + t)"
    return {f"Walls/{kind}": ", ".join(names) for kind, names in lists.items()} | {
        "Walls/Velocity": f"-y*{speed}; x*{speed}; 0", "Walls/Outside field": "z; cos(9*t); 1",
        "Time stepping/Integrator": generator.choice(["midpoint", "gauss4", "backward euler"])}


def draw_random_fields(generator):
    settings = {"Mesh/Periodic directions": "x, y, z", "Mesh/Warp": 0,
                "Physics/Random force/Correlation time": 1.5 * STEP}
    for section, size in [("Initial conditions/Random velocity", "Energy"),
                          ("Initial conditions/Random magnetic field", "Energy"),
                          ("Physics/Random force", "Amplitude")]:
        settings |= {f"{section}/{size}": 5, f"{section}/Largest wave number": 1,
                     f"{section}/Helicity fraction": generator.uniform(-1, 1)}
    return settings


def draw_terms(generator, settings, with_walls):
    terms = {}
    for term in (DAMPED, DAMPED, HALL, ROTATING,
                 {"Physics/Applied electric field": "1 + z; cos(9*t)*sin(2*x); y"}):
        if generator.random() < 0.5:
            terms |= term
    if generator.random() < 0.35:
        terms |= KINEMATIC | generator.choice(
            [{}, {"Initial conditions/Velocity": "sin(2*z + 9*t); cos(2*x) + t; sin(2*y)"}])
    cells = [int(n) for n in settings.get("Mesh/Cells", "2").split(",")]
    holds_a_wave = all(n == 1 or n * settings["Discretization/Degree"] > 2 for n in cells)
    if "Mesh/Cells" in settings and holds_a_wave and not with_walls and generator.random() < 0.6:
        terms |= draw_random_fields(generator)
    return terms


def draw(seed, with_walls, with_terms):
    generator = random.Random(seed)
    settings, n_cells, bounds = draw_domain(generator)
    p = generator.choice([1] * 9 + [2] * 4 + [3] * 2 * (n_cells <= 18) + [4] * (n_cells <= 8))
    levels = generator.choice([1, 2]) if p * p * n_cells <= 72 else 1
    settings = settings | degree(p) | draw_refinement(generator, bounds, levels) | {
        "Time stepping/Integrator": generator.choice(["midpoint", "midpoint", "gauss4"]),
        "Output/Time between snapshots": "inf"}
    if generator.random() < 0.3:
        settings |= FORCED
    if generator.random() < 0.5 or p > 1 or levels > 1:
        settings["Mesh/Adaptivity/Maximum cells"] = n_cells + generator.randint(15, 400 // p**2)
    stop, ranks = generator.randint(1, N_STEPS - 1), generator.sample([2, 3, 4], 3)
    if with_walls:
        settings |= draw_walls(generator, {"Mesh/Periodic directions": ""} | settings)
        settings |= generator.choice([{}, FORCED])
    if with_terms:
        settings |= draw_terms(generator, settings, with_walls)
    return settings, stop, ranks


def assert_round_off(result):
    """Each step keeps the balance laws, but for what the log says that a new mesh has lost."""
    scale = result["total_energy"].max()
    assert result["div_b"].max() <= 1e-11 * np.sqrt(scale)
    lines = result.stdout.splitlines()
    for name, defect in DEFECTS.items():
        excuses = ["no small correction"] + ["no room for the energy"] * (name == "total_energy")
        excused = [int(line.split()[1].rstrip(":")) - 1 for line in lines
                   if any(excuse in line for excuse in excuses)]
        assert np.abs(np.delete(np.diff(result[defect]), excused)).max(initial=0) <= 1e-11 * scale
    for defect in {"heat_defect", "temperature_defect"} & result.columns.keys():
        excused = [int(line.split()[1].rstrip(":")) - 1 for line in lines if "no small" in line]
        assert np.abs(np.delete(np.diff(result[defect]), excused)).max() < 1e-11 * result["heat"][0]


def assert_alike_on_any_ranks(run, seed, with_walls=False, with_terms=False):
    """Returns the number of changes of mesh."""
    settings, stop, ranks = draw(seed, with_walls, with_terms)
    serial = run(None, settings | steps(N_STEPS))
    assert_round_off(serial)
    assert abs(serial["magnetic_energy"][-1] / serial["magnetic_energy"][0] - 1) > 1e-6
    assert serial["cells"].max() <= settings.get("Mesh/Adaptivity/Maximum cells", np.inf)

    # One count runs through. The second stops, and the third resumes from there.
    unbroken = run(None, settings | steps(N_STEPS), ranks=ranks[0])
    run(None, settings | steps(stop), ranks=ranks[1], output="resumed")
    resumed = run(None, settings | steps(N_STEPS), ranks=ranks[2], output="resumed",
                  flags=["--resume"])
    for result in unbroken, resumed:
        assert_same_rows(result, serial, 1e-10)
        for name in FURTHER_COLUMNS & serial.columns.keys():
            np.testing.assert_allclose(result[name], serial[name], 1e-9, 1e-11, err_msg=name)
        result.stdout = serial.stdout
        assert_round_off(result)
    return len(adaptations(serial))
