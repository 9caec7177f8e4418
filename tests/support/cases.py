"""Small problems, as settings that combine with |."""

STEP = 0.01
# Longer than any test waits, yet a run that outlives its test still ends.
ENDLESS = {"Time stepping/Step size": STEP, "Time stepping/End time": 1e5 * STEP}


def steps(count, size=STEP):
    return {"Time stepping/Step size": size, "Time stepping/End time": count * size}


def cube(cells):
    return {"Mesh/Cells": f"{cells}, {cells}, {cells}"}


def degree(value):
    return {"Discretization/Degree": value}


def reynolds(fluid, magnetic):
    return {"Physics/Fluid Reynolds number": fluid, "Physics/Magnetic Reynolds number": magnetic}


def initial(velocity, magnetic_field):
    return {"Initial conditions/Velocity": velocity,
            "Initial conditions/Magnetic field": magnetic_field}


def scaled(factor, formula):
    return "; ".join(f"{factor}*({component})" for component in formula.split(";"))


def tangle(u=1, b=1):
    """Fields without symmetry, with both helicities in any domain, and a mean where it may."""
    return initial(
        scaled(u, "sin(3*z) + cos(2*y); sin(2*x) + 0.5*cos(3*z); 0.3 + sin(y) + cos(x)"),
        scaled(b, "sin(2*z) + cos(y); 0.2 + sin(2*x) + cos(2*z); 1 + sin(y) + cos(2*x)"))


# It is its own curl, and so its own potential.
ABC = "sin(z) + cos(y); sin(x) + cos(z); sin(y) + cos(x)"


def abc(u, b):
    """A Beltrami state of the periodic box: curl v = v."""
    return initial(scaled(u, ABC), scaled(b, ABC))


def adapt(indicator, levels=1, every=1):
    return {"Mesh/Adaptivity/Steps between adaptations": every,
            "Mesh/Adaptivity/Extra levels": levels,
            "Mesh/Adaptivity/Indicator": indicator}


def refine_where(formula, levels=1, every=1):
    return adapt("formula", levels, every) | {"Mesh/Adaptivity/Formula": formula}


def moving_refinement(centre, orbit, radius, levels=1, every=1):
    """A ball that leaps round `centre` with each STEP, so cells are both split and merged."""
    return refine_where(
        f"{radius}^2 - (x - {centre} - {orbit}*cos(240*t))^2"
        f" - (y - {centre} - {orbit}*sin(240*t))^2 - (z - {centre} - 0.1)^2", levels, every)


PERIODIC = {"Mesh/Upper corner": "2*pi, 2*pi, 2*pi", "Mesh/Periodic directions": "x, y, z"}
FORCED = reynolds(50, 30) | {"Physics/Body force": "y*cos(9*t); sin(z + x); t*sin(x)"}
DAMPED = {"Discretization/Damping": 0.3}
HALL = {"Physics/Hall parameter": 0.1}
ROTATING = {"Physics/Rotation": "0.5, -1, 2"}
ROUGH = {"Solver/Accuracy": "discretization"}
KINEMATIC = {"Physics/Model": "kinematic"}

DOMAINS = {
    "box": cube(3) | tangle(),
    "periodic": PERIODIC | cube(3) | tangle(),
    "ball": {"Mesh/Geometry": "ball", "Mesh/Radius": 0.9, "Mesh/Refinements": 1} | tangle(),
    "torus": {"Mesh/Geometry": "torus", "Mesh/Radius": 0.8, "Mesh/Major radius": 1.5} | initial(
        "-y + sin(2*z); x + 0.5*cos(y); sin(x) + z",
        "-y + x*z; x + y*z + 0.2*sin(x); 1.5*(1.5 - hypot(x, y))"),
}

# Centre, orbit and radius. In the periodic box the ball meets the boundary.
ORBITS = {"box": (0.5, 0.3, 0.35), "periodic": (3.1, 2, 2.2), "ball": (0, 0.5, 0.4),
          "torus": (0, 1.5, 0.9)}


def adaptive(domain, levels=1, every=1):
    return DOMAINS[domain] | moving_refinement(*ORBITS[domain], levels, every)


def regime(fluid, magnetic, coupling):
    """A few steps at CFL number 0.5."""
    return reynolds(fluid, magnetic) | {
        "Physics/Coupling number": coupling,
        "Time stepping/CFL number": 0.5,
        "Time stepping/Step size": 1,
        "Time stepping/End time": 0.4 / max(1, coupling) ** 0.5}


def alfven_wave(speed=1):
    """Exact in the periodic box if the coupling number is speed^2. It runs along (1, 1, 0)."""
    phase = f"(x + y - {speed}*sqrt(2)*t)"
    wave = f"cos{phase}/sqrt(8); -cos{phase}/sqrt(8); sin{phase}/2"
    u = scaled(-speed, wave)
    b = f"sqrt(0.5) + cos{phase}/sqrt(8); sqrt(0.5) - cos{phase}/sqrt(8); sin{phase}/2"
    return PERIODIC | initial(u.replace("*t)", "*0)"), b.replace("*t)", "*0)")) | {
        "Physics/Coupling number": speed**2,
        "Verification/Exact velocity": u,
        "Verification/Exact magnetic field": b}
