"""For each example, a check of what its header says, on a run to its end."""

import re
import subprocess

import numpy as np
import pytest

from checks import assert_balanced, assert_conserved, drift
from convection import drift_of_columns, eigenvalue_of_dipole
from ducts import in_hunts_duct
from outputs import read_snapshot, snapshots
from paper import assert_errors_match
from physics import VOLUME, spectra
from program import ROOT, read_table

CLAIMS = {}


def claim(*names):
    def register(check):
        CLAIMS.update(dict.fromkeys(names or [check.__name__], check))
        return check
    return register


def near(value, rel):
    return pytest.approx(value, rel=rel)


def fields(result, which=-1):
    return read_snapshot(snapshots(result.directory)[which][1])[1:]


def share_left(result, name):
    return result[name][-1] / result[name][0]


@claim()
def active_region(result):
    """The twist stays, and the energy nears that of the potential field."""
    least = float(re.search(r"magnetic energy of (\S+)\.\n", result.stdout)[1])
    free = result["magnetic_energy"] - least
    assert 0 < free[-1] < free[0] / 2 and np.all(np.diff(free) < 0)
    assert drift(result, "magnetic_helicity") < 1e-13


@claim()
def alfven_wave(result):
    """After one period the error is hardly more than that of the projection."""
    assert result["error_b"].max() < 0.006 * np.sqrt(2 * result["kinetic_energy"][0])


@claim()
def ball_decay(result):
    rate = np.log(result["magnetic_energy"][-2] / result["magnetic_energy"][-1]) / 2
    assert rate / result["step_size"][-1] == near(2.743707**2, 1e-3)


@claim()
def braid(result):
    """The twists keep much of their energy, which is 6 pi sqrt(2 pi), without any helicity."""
    free = result["magnetic_energy"] - 8 * 8 * 48 / 2
    assert free[0] == near(6 * np.pi * np.sqrt(2 * np.pi), 0.01)
    assert 0.3 < free[-1] / free[0] < 0.6
    assert np.abs(result["magnetic_helicity"]).max() < 1e-11


@claim()
def cavity(result):
    points, values = fields(result)
    on_line = np.abs(points[:, :2] - 0.5) < 1e-6
    u, v = values["velocity"][on_line[:, 0], 0], values["velocity"][on_line[:, 1], 1]
    assert [u.min(), v.max(), v.min()] == near([-0.2140424, 0.1795728, -0.2538030], 0.03)


@claim()
def demo(result):
    assert share_left(result, "kinetic_energy") > 3
    assert_conserved(result, 1e-13, 1e-13)


@claim()
def gmsh_capsule(result):
    """The ring relaxes: it loses more of its energy than of its helicity."""
    assert share_left(result, "magnetic_energy") < share_left(result, "magnetic_helicity") < 0.99
    assert "split into four hexahedra" in result.stdout


@claim()
def hall_reconnection(result):
    """B_z starts at zero, and ends with the signs of a quadrupole round the X point."""
    points, values = fields(result)
    out_of_plane = values["magnetic_field"][:, 2]
    weights = out_of_plane**2
    signs = np.sign(points[:, 0] * points[:, 1] * out_of_plane)
    assert np.abs(fields(result, 0)[1]["magnetic_field"][:, 2]).max() < 1e-14
    assert np.abs(out_of_plane).max() > 0.05
    assert abs(np.average(signs, weights=weights)) > 0.7


@claim()
def hartmann(result):
    assert result["mean_velocity_x"][-1] == near((1 / np.tanh(20) - 1 / 20) / 20, 5e-5)


@claim()
def helical_turbulence(result):
    assert share_left(result, "total_energy") < 0.4
    assert drift(result, "magnetic_helicity") < 1e-11
    assert np.argmax(spectra(result)["magnetic_energy"]) == 1


@claim()
def hopf(result):
    assert result["magnetic_helicity"] == near(6 / 13, 0.01)
    assert np.all(np.diff(result["total_energy"]) < 0) and len(set(result["cells"])) > 1


@claim()
def hunt(result):
    assert 4 * result["mean_velocity_x"][-1] == near(1.405e-3, 1e-3)
    points, values = fields(result)
    speed = values["velocity"][:, 0]
    assert abs(points[np.argmax(speed), 1]) > 0.9
    assert speed.max() > 1.5 * result["mean_velocity_x"][-1]


@claim()
def insulating_duct(result):
    assert 4 * result["mean_velocity_x"][-1] == near(7.680e-3, 1e-3)


@claim()
def lead_lithium(result):
    ha = 0.2 * 0.025 * np.sqrt(7.8e5 / 9800 / 2e-7)
    in_a_uniform_field = in_hunts_duct(ha, 0) * 0.05 / (9800 * 0.2) * 0.025**2 / 2e-7
    assert [ha, in_a_uniform_field] == near([100, 0.72e-3], 5e-3)
    assert 0.5 < result["mean_velocity_x"][-1] / in_a_uniform_field < 0.7


@claim()
def linked_rings(result):
    assert result["magnetic_helicity"] == near(2 * 0.25**2, 0.02)
    assert share_left(result, "magnetic_energy") < 0.6


@claim()
def orszag_tang(result):
    first, last = (np.linalg.norm(fields(result, k)[1]["current"], axis=1).max() for k in (0, -1))
    assert last > 3 * first


@claim()
def pipe(result):
    assert result["mean_velocity_z"][-1] == near(9.614e-4, 3e-3)


@claim()
def relaxed_braid(result):
    assert result["current_weighted_sine"][-1] < 0.1 * result["current_weighted_sine"][0]
    assert share_left(result, "free_energy") > 0.25
    assert np.abs(result["magnetic_helicity"]).max() < 1e-10


@claim()
def relaxed_hopf(result):
    assert result["magnetic_energy"][-1] > result["arnold_bound"][-1] > 0
    assert "the force is balanced" in result.stdout


@claim()
def relaxed_tube(result):
    assert result["free_energy"][[0, -1]] == near([2.784, 1.22], 0.01)
    assert drift(result, "magnetic_helicity") < 1e-13


@claim()
def roberts_dynamo(result):
    assert result["growth_rate"][-1] == near(0.0364076, 5e-3)


@claim()
def shercliff(result):
    assert 4 * result["mean_velocity_x"][-1] == near(0.15328713, 1e-3)


@claim()
def spheromak(result):
    ratio = 2 * result["magnetic_energy"] / result["magnetic_helicity"]
    assert ratio[0] == near(4.493409457909, 1e-3) and ratio[-1] == near(4.493409457909, 1e-2)
    assert share_left(result, "kinetic_energy") < 0.005


@claim()
def taylor_green(result):
    (row,) = np.flatnonzero(np.isclose(result["time"], 0.1))
    means = [result[f"{kind}_energy"][row] / VOLUME for kind in ("kinetic", "magnetic")]
    assert means == near([0.1245654, 0.1246378], 2e-6)


@claim()
def rayleigh_benard(result):
    nusselt = result["heat_flux_z_min"][-1] * 4.012 / (2 * np.pi)
    assert nusselt > 1.5
    assert result["heat_flux_z_max"][-1] == near(-result["heat_flux_z_min"][-1], 1e-6)


@claim()
def heated_cavity(result):
    assert result["heat_flux_x_min"][-1] == near(4.52, 1e-3)


@claim()
def taylor_couette(result):
    assert result["torque_z_side"][-1] > 1.2 * 2 * 16 * np.pi / 300
    assert result["torque_z_inner"][-1] == near(-result["torque_z_side"][-1], 0.01)


@claim()
def dudley_james(result):
    growth, frequency = eigenvalue_of_dipole(result)
    assert growth == pytest.approx(0.313, abs=0.02) and frequency == near(34.84, 5e-4)


@claim()
def christensen_0(result):
    assert result["kinetic_energy"][-1] / 14.5988 == near(58.348, 0.01)
    assert drift_of_columns(result, 0.1) == pytest.approx(0.1824, abs=0.05)


@claim()
def christensen_1(result):
    assert result["step"][-1] == 1000 and drift(result, "outer_energy") > 0.01
    for name in "energy_defect", "magnetic_helicity_defect", "cross_helicity_defect":
        assert np.abs(result[name]).max() < 1e-11 * abs(result["total_energy"][0]), name
    assert np.abs(result["heat_defect"]).max() < 1e-11 * result["heat"][0]


@claim()
def tearing_mode(result):
    late = result["time"] > 200
    slope = np.polyfit(result["time"][late], np.log(result["kinetic_energy"][late]), 1)[0]
    assert slope / 2 == near(0.0131, 0.02)


@claim()
def torus(result):
    """Lines in an island never get round the axis, unlike those inside and outside them."""
    subprocess.run([ROOT / "contrib" / "plot", "poincare", result.directory], check=True,
                   capture_output=True)
    hits = read_table(result.directory / "plots" / "poincare.csv")
    lines = [(hits["x"] - 3 + 1j * hits["z"])[hits["line"] == k] for k in np.unique(hits["line"])]
    angles = [np.sort(np.angle(line)) for line in lines if np.abs(line).min() > 0.2]
    gaps = [np.diff(turn, append=turn[0] + 2 * np.pi).max() for turn in angles]
    widest = np.argmax(gaps)
    assert min(gaps[:widest]) < 0.5 and gaps[widest] > 2.5 and min(gaps[widest:]) < 0.5


@claim()
def twisted_loop(result):
    rate = np.diff(result["wall_helicity"])[-1] / result["step_size"][-1]
    assert -rate == near(2 * np.pi * 0.05 / 5, 5e-4)


@claim()
def unit_size(result):
    assert result.table("convergence.csv")["order_b"][-1] == near(2, 0.02)


@claim("paper/convergence")
def the_papers_errors(result):
    assert_errors_match(result, 1, 4)


@claim("paper/minres")
def the_papers_iterations(result):
    counts = result.table("minres.csv")["iterations"]
    assert len(counts) == 5 and counts[-1] <= 1.3 * counts[1]


@claim("paper/ideal", "paper/stream_tubes", "paper/vortex")
def the_ideal_vortex(result):
    """Its mirror symmetry keeps both helicities at zero, while the energy moves and is kept."""
    for name in "magnetic_helicity", "cross_helicity":
        assert np.abs(result[name]).max() < 1e-15
    assert drift(result, "total_energy") < 1e-11 and drift(result, "magnetic_energy") > 0.1


@claim("paper/helical_box")
def both_helicities(result):
    assert_conserved(result)


@claim("paper/fluid_reynolds", "paper/helicity_rates", "paper/schemes")
def the_balance_laws(result):
    """These are run on the helical box, whose helicities change only as their laws say."""
    assert drift(result, "cross_helicity") > 1e-3
    assert_balanced(result)
