"""Seeded combinations of features, in runs that are long enough to meet every periodic action.

Those are the look at weak waves in every 16th step, the rounds of a relaxation and the end of a
halving after 20, the check of MINRES's guess in every 33rd solve, the thinning of the growth fit
after 64 and 128 steps, and the new gauge in every 100th. No answer is known, so each run is held
against its image in other axes and units, on other ranks, with a stop and a resume on the way.
"""

import random
import re

import numpy as np

from cases import DOMAINS, FORCED, ROUGH, STEP, degree, reynolds, steps
from checks import assert_one_error, assert_same_rows
from convection import temperature
from meshes import from_gmsh
from random_runs import FURTHER_COLUMNS, assert_round_off, draw
from symmetries import VECTORS, Image
from wall_flows import QUIET

N_STEPS = 130
# From this seed on, the draws have hollow shapes, vacuum walls and a temperature too.
PLANETARY = 1000


def make_planar(settings):
    """One thin cell along y, which no formula names."""
    x, _, z = settings["Mesh/Cells"].split(",")
    periodic = {*settings["Mesh/Periodic directions"].split(", "), "y"} - {""}
    planar = {"Mesh/Cells": f"{x}, 1, {z}", "Mesh/Warp": 0, "Mesh/Upper corner": "pi, 0.1, pi",
              "Mesh/Periodic directions": ", ".join(sorted(periodic))}
    for name, value in settings.items():
        if name in VECTORS or name == "Mesh/Adaptivity/Formula":
            planar[name] = re.sub(r"\by\b", "1.3", value)
        elif name.startswith("Walls/"):
            planar[name] = ", ".join(s for s in value.split(", ") if not s.startswith("y"))
    return planar


def on_a_mesh_file(generator, settings):
    """Curved, periodic, of prisms or of tetrahedra, with one kind of wall."""
    kept = {name: value for name, value in settings.items()
            if name.split("/")[0] not in ("Mesh", "Walls") and "Wall forces" not in name
            or "Adaptivity" in name}
    walls = generator.choice([{}, {"Walls/Slip": "all"},
                              {"Walls/No-slip": "all", "Walls/Pseudo-vacuum": "all"}])
    return kept | walls | degree(min(2, settings["Discretization/Degree"])) | from_gmsh(
        generator.choice(["duct_41", "pipe", "ball_2", "layers", "tetrahedra"]))


def draw_layers(generator, settings):
    """Thin conducting walls, and radial layers."""
    layers = {}
    insulators = set(settings.get("Walls/Pseudo-vacuum", "").split(", "))
    at_rest = sorted(insulators - {"", *settings.get("Walls/Moving", "").split(", ")})
    if settings.get("Physics/Magnetic Reynolds number", "inf") != "inf":
        layers["Walls/Conductance"] = "; ".join(
            f"{name}: {10**generator.uniform(-2, 1)}"
            for name in at_rest if generator.random() < 0.7)
    is_fixed = settings["Mesh/Adaptivity/Steps between adaptations"] == 0
    if is_fixed and settings.get("Mesh/Geometry") in ("ball", "cylinder"):
        layers |= {"Mesh/Radial cells": 2, "Mesh/Radial grading": generator.choice([1, 2])}
    return layers


def draw_planet(generator, settings):
    """A hole, a vacuum and a temperature, each where it can be."""
    geometry = settings.get("Mesh/Geometry", "box")
    if geometry == "torus" or geometry == "box" and generator.random() < 0.3:
        geometry = "ball"
        settings = {name: value for name, value in settings.items()
                    if name.split("/")[0] not in ("Mesh", "Walls") and "Random" not in name
                    or "Adaptivity" in name}
        settings |= DOMAINS["ball"] | {"Mesh/Refinements": 0,
                                       generator.choice(["Walls/Slip", "Walls/No-slip"]): "all"}
    periodic = settings.get("Mesh/Periodic directions", "")
    if len(periodic) < len("x, y, z") and "all" not in settings.values():
        settings["Walls/Slip"] = "all"
    if geometry in ("ball", "cylinder") and generator.random() < 0.7:
        settings |= degree(max(2, settings["Discretization/Degree"])) | {"Mesh/Inner radius": 0.4}
        if "Mesh/Radial cells" in settings:
            settings["Mesh/Radial cells"] = 3
    if geometry == "ball" and generator.random() < 0.8:
        spheres = ["all", "surface"] + ["inner"] * ("Mesh/Inner radius" in settings)
        settings |= {"Walls/Pseudo-vacuum": "", "Walls/Conductance": "",
                     "Walls/Vacuum": generator.choice(spheres), "Diagnostics/Arnold bound": "false"}
    if settings.get("Physics/Model", "mhd") != "mhd":
        return settings

    # The potential has every period that is drawn, and keeps the total energy above zero.
    kappa = generator.choice([0, 0.02, 3])
    settings |= temperature(
        Initial_value="2 + sin(2*x + 6*z) + 0.5*cos(2*x)", Diffusivity=kappa,
        Buoyancy_potential="sin(2*x)/2 + cos(6*z)/4 - 2" if periodic else "z - x^2/4 - 4",
        Source=generator.choice(["0", "cos(9*t)*sin(2*x)"]))
    walls = {"box": [f"{d}_min" for d in "xyz" if d not in periodic], "ball": ["surface"],
             "cylinder": ["side"], "file": ["all"]}[geometry]
    if kappa > 0 and walls:
        settings |= temperature(
            Fixed_walls=generator.choice(["", walls[0], ", ".join(walls)]),
            Wall_value="2 + sin(2*x + 6*z + 5*t) + 0.5*cos(2*x)",
            Wall_flux=f"{kappa}*cos(2*x + t)")
    return settings


def draw_long(seed):
    generator = random.Random(-seed)
    settings = draw(seed, with_walls=seed % 3 != 0, with_terms=seed % 2 == 1)[0]

    def sometimes(chance, more):
        if generator.random() < chance:
            settings.update(more)

    settings["Mesh/Adaptivity/Steps between adaptations"] = generator.choice([0, 0, 10, 17, 33])
    settings.setdefault("Mesh/Adaptivity/Maximum cells", 150)
    if "Mesh/Cells" in settings:
        # Between two open walls, one cell of degree 1 holds nothing that would move by itself.
        settings |= FORCED if settings["Mesh/Cells"].endswith("1") else {}
        sometimes(0.25, make_planar(settings))
        if settings["Mesh/Warp"] == 0:
            periodic = settings["Mesh/Periodic directions"]
            grading = ", ".join("1" if d in periodic else "2" for d in "xyz")
            sometimes(0.25, {"Mesh/Grading": grading})
    elif settings["Mesh/Geometry"] == "cylinder":
        settings["Mesh/Radius"] = 1
    sometimes(0.3, reynolds(*generator.choices([0.5, 20, 1000, "inf"], k=2)))
    sometimes(0.2, {"Physics/Coupling number": generator.choice([0.01, 2])})
    sometimes(0.2, {"Solver/Velocity-pressure solver": "schur"})
    sometimes(0.15, {"Time stepping/CFL number": 0.5})
    sometimes(0.15, {"Time stepping/Steady tolerance": 1e-6})
    sometimes(0.15, {"Output/Time between snapshots": 47 * STEP})
    sometimes(0.15, {"Checkpoints/Steps between checkpoints": 50})
    sometimes(0.08, {"Physics/Model": "relaxation", "Relaxation/Tolerance": 0,
                     "Relaxation/End state": generator.choice(["force-free", "with pressure"]),
                     "Relaxation/Maximum steps": N_STEPS, "Walls/Velocity": "0; 0; 0",
                     "Walls/Outside field": "z; 0; 1", "Time stepping/Integrator": "midpoint"})
    sometimes(0.15, {"Diagnostics/Helicity regions": "all: 1"})
    sometimes(0.2, {"Diagnostics/Wall forces": "true"} if seed % 3 != 0 else {})
    sometimes(0.1, {"Diagnostics/Arnold bound": "true"} if seed % 3 == 0 else {})
    if seed % 10 == 4:
        settings = on_a_mesh_file(generator, settings)
    settings |= draw_layers(random.Random(seed + 0.5), settings)
    if seed >= PLANETARY:
        settings = draw_planet(generator, settings)
    return settings | steps(N_STEPS, 2 * STEP / 3), generator


def draw_image(generator, settings):
    """One that maps the mesh onto itself."""
    geometry = settings.get("Mesh/Geometry", "box")
    if geometry == "file":
        return Image(speed=10**generator.uniform(-4, 4))
    axes, signs = generator.sample(range(3), 3), generator.choices([1, -1], k=3)
    if geometry == "cylinder":
        axes, signs = generator.sample(range(2), 2) + [2], signs[:2] + [1]
    if geometry == "torus":
        axes, signs = [0, 1, 2], [1] + signs[1:]
    # Neither a warp nor a random field follows the axes.
    if settings.get("Mesh/Warp", 0) != 0 or "Physics/Random force/Amplitude" in settings:
        axes, signs = [0, 1, 2], [1, 1, 1]
    return Image(tuple(axes), tuple(signs), 10**generator.uniform(-6, 6),
                 10**generator.uniform(-4, 4))


def assert_long_run(run, seed):
    """Returns whether the combination is one that the program accepts."""
    settings, generator = draw_long(seed)
    whole = run(None, settings, status=None)
    if whole.status == 2:
        assert_one_error(whole)
        assert any(name.split("/")[0] in whole.stderr for name in settings), whole.stderr
        return False
    assert whole.status == 0, whole.stderr
    assert_round_off(whole)
    assert abs(whole["magnetic_energy"][-1] / whole["magnetic_energy"][0] - 1) > 1e-6
    if settings.get("Physics/Model") == "relaxation":
        # Its path comes from rough solves, and so differs with the ranks.
        return True
    assert whole["step"][-1] >= N_STEPS

    image = draw_image(generator, settings)
    stop = generator.randrange(1, N_STEPS)
    first, second = generator.sample([1, 2, 3], 2)
    # With a CFL number an earlier end would change the last steps before it.
    fixed = "Time stepping/CFL number" not in settings
    early = {"Time stepping/End time": whole["time"][stop]} if fixed else {}
    run(None, image.of(settings | early), ranks=first, output="image")
    other = image.undo(run(None, image.of(settings), ranks=second, output="image",
                           flags=["--resume"]))
    assert_same_rows(other, whole, 1e-9)
    for name in FURTHER_COLUMNS & whole.columns.keys():
        np.testing.assert_allclose(other[name], whole[name], 1e-6, 1e-8, err_msg=name)
    return True


def draw_steady(seed):
    """The same draw at t = 0.3, viscous enough to settle, and with Pm from 1e-8 to 1."""
    settings, generator = draw_long(seed)
    settings = {name: re.sub(r"\bt\b", "0.3", value) if isinstance(value, str) else value
                for name, value in (FORCED | settings).items()
                if not re.match("Time stepping|Relaxation|Physics/Random|Output", name)}
    pm = generator.choice([1, 10**generator.uniform(-8, 0)])
    settings |= reynolds(1, pm) | QUIET | {
        "Physics/Model": "steady", "Physics/Coupling number": 1 / pm,
        "Solver/Newton solver": generator.choice(["automatic", "iterative"]),
        "Time stepping/Steady tolerance": 1e-10, "Mesh/Adaptivity/Extra levels": 1}
    if pm < 1:
        # These would drive a current of the applied field's size, or damp at its Alfven speed.
        settings |= {"Walls/Outside field": "0; 0; 0", "Physics/Hall parameter": 0,
                     "Discretization/Damping": 0}
    # Only a wall can balance the mean of a force.
    if not settings.get("Walls/No-slip") and not settings.get("Walls/Moving"):
        settings["Physics/Body force"] = "0; 0; 0"
    if settings["Mesh/Adaptivity/Indicator"] != "formula":
        settings["Mesh/Adaptivity/Steps between adaptations"] = 0
    # And only a fixed wall can take up the heat.
    if "Temperature/Diffusivity" in settings:
        settings["Temperature/Diffusivity"] = 1
        if not settings.get("Temperature/Fixed walls"):
            settings |= temperature(Source="0", Wall_flux="0")
    # Time steps brake a free rotation by the error of the mesh, which a steady search does not.
    if seed >= PLANETARY and settings.get("Mesh/Geometry") in ("ball", "cylinder") and not (
            settings.get("Walls/No-slip") or settings.get("Walls/Moving")):
        settings |= {"Walls/Slip": "", "Walls/No-slip": "all"}
    # Without walls, the mean flow keeps whatever the buoyancy has given it on the way.
    if seed >= PLANETARY and settings.get("Mesh/Periodic directions") == "x, y, z":
        settings |= temperature(Buoyancy_potential="-2")
    if "Mesh/Inner radius" in settings:
        return settings, generator
    return settings | draw_layers(generator, settings), generator


def assert_steady_run(run, seed):
    """A steady state stays as it is under time steps, and is that of the problem's image."""
    settings, generator = draw_steady(seed)
    steady = run(None, settings, status=None)
    if steady.status == 2:
        assert_one_error(steady)
        return False
    if steady.status == 1:
        assert_one_error(steady, "No steady state")
        # It is true only if time steps do not settle either.
        timed = run(None, settings | {
            "Physics/Model": "mhd", "Time stepping/Integrator": "backward euler",
            "Mesh/Adaptivity/Steps between adaptations": 0,
            "Time stepping/Steady tolerance": 1e-3} | steps(40, 1))
        assert "are not steady" in timed.stdout
        return False

    image = draw_image(generator, settings)
    other = image.undo(run(None, image.of(settings), ranks=generator.choice([2, 3])))
    later = run(None, settings | steps(2, 0.1) | {
        "Physics/Model": "mhd", "Time stepping/Integrator": "backward euler",
        "Mesh/Adaptivity/Steps between adaptations": 0, "Time stepping/Steady tolerance": 0,
        "Initial conditions/Earlier run": steady.directory})
    for name in "kinetic_energy", "magnetic_energy":
        for result in other, later:
            np.testing.assert_allclose(result[name][-1], steady[name][-1], 1e-6,
                                       1e-15 * steady[name].max() + 1e-20, err_msg=name)
    return True


def assert_rough_run(run, seed):
    """The same draw with Accuracy = discretization, through a resume on other ranks."""
    settings, generator = draw_long(seed)
    if settings.get("Physics/Model") == "relaxation":
        return False
    # Neither the steps nor the meshes may hang on small differences in the fields.
    settings.pop("Time stepping/CFL number", None)
    if settings["Mesh/Adaptivity/Indicator"] != "formula":
        settings["Mesh/Adaptivity/Steps between adaptations"] = 0
    whole = run(None, settings, status=None)
    if whole.status == 2:
        return False

    stop = {"Time stepping/End time": whole["time"][generator.randrange(1, N_STEPS)]}
    first = run(None, settings | ROUGH | stop, output="rough")
    rough = run(None, settings | ROUGH, ranks=generator.choice([1, 2]), output="rough",
                flags=["--resume"])
    rough.stdout += first.stdout
    assert_round_off(rough)
    assert_same_rows(rough, whole, 2e-5)
    assert rough["nonlinear_iterations"].sum() < whole["nonlinear_iterations"].sum()
    return True
