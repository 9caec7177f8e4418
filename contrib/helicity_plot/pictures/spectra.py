"""Energies and helicities of a periodic box, summed over shells of wavenumber.

Over all shells, each column adds up to the integral of that name in diagnostics.csv.
"""

from dataclasses import dataclass
from typing import Any, Optional

import numpy as np

from ..base.arrays import Array, Table, lengths
from ..base.clocks import Clock
from ..base.errors import InputError
from ..base.figures import new_figure, title_of
from ..runs.snapshot import Snapshot

MOST_DEFAULT_SAMPLES = 128


@dataclass(frozen=True)
class Spectra:
    time: float
    table: Table
    resolved: float  # The largest wavenumber that both the mesh and the samples can carry.
    clock: Clock = Clock.TIME


def compute_spectra(snapshot: Snapshot, coupling_number: float = 1,
                    samples: Optional[int] = None, field: Optional[str] = None) -> Spectra:
    """`samples` is the number of points in each direction; by default it follows the mesh.

    `field` adds the column FIELD_squared, which adds up to the integral of that field's square.
    """
    if snapshot.geometry != "box" or not snapshot.periodic.all():
        raise InputError("spectra need a box that is periodic in x, y and z")
    mesh = snapshot.mesh
    cells = np.rint(mesh.extent / mesh.finest).astype(int)
    shape = (np.full(3, samples) if samples
             else np.minimum(cells * (mesh.basis.degree + 1), MOST_DEFAULT_SAMPLES))
    # Modes across a planar box would add a vast number of empty shells.
    shape[snapshot.flat] = 1
    # Midpoints stay off the faces of the cells, where the fields jump.
    lines = [mesh.lower[i] + mesh.extent[i] * (np.arange(n) + 0.5) / n for i, n in enumerate(shape)]
    points = np.stack(np.meshgrid(*lines, indexing="ij"), -1)
    u, b, *further = (np.fft.rfftn(snapshot.sample(name, points), axes=(0, 1, 2), norm="forward")
                      for name in ["velocity", "magnetic_field", *([field] if field else [])])

    modes = [np.fft.fftfreq(shape[0], 1 / shape[0]), np.fft.fftfreq(shape[1], 1 / shape[1]),
             np.arange(shape[2] // 2 + 1)]
    k = np.stack(np.meshgrid(*modes, indexing="ij"), -1) * (2 * np.pi / mesh.extent)
    width = 2 * np.pi / mesh.extent.max()
    shell = np.rint(lengths(k) / width).astype(int)
    # The real transform leaves out the mirror image of every mode but these.
    weight = np.where((modes[2] == 0) | (2 * modes[2] == shape[2]), 1, 2) * mesh.extent.prod()

    def product(first: Array, second: Array) -> Array:
        density = (first * second.conj()).real.sum(axis=-1) * weight
        return np.bincount(shell.ravel(), density.ravel())

    potential = 1j * np.cross(k, b) / np.maximum(lengths(k), width)[..., None] ** 2
    table = {
        "wavenumber": width * np.arange(shell.max() + 1),
        "kinetic_energy": product(u, u) / 2,
        "magnetic_energy": coupling_number * product(b, b) / 2,
        "magnetic_helicity": product(potential, b),
        "cross_helicity": product(u, b),
        "kinetic_helicity": product(u, 1j * np.cross(k, u)),
        **{f"{field}_squared": product(f, f) for f in further},
    }
    limits = np.pi * np.minimum(shape, cells * mesh.basis.degree) / mesh.extent
    # A side of one cell is the thickness of a planar problem, and limits nothing.
    resolved = limits[(cells > 1) | (cells == 1).all()].min()
    return Spectra(snapshot.time, table, max(resolved, width), snapshot.clock)


def spectra_figure(spectra: Spectra) -> Any:
    k = spectra.table["wavenumber"]
    shown = (k > 0) & (k < 1.001 * spectra.resolved)
    panels = {"_energy": "Energy in the shell",
              "_helicity": "|Helicity| in the shell (hollow where negative)"}
    if any(name.endswith("_squared") for name in spectra.table):
        panels["_squared"] = "Integral of the square in the shell"
    figure = new_figure(5 * len(panels), 4.2)
    figure.suptitle(f"Spectra at {spectra.clock.moment(spectra.time)}")
    for axes, (kind, label) in zip(figure.subplots(1, len(panels)), panels.items()):
        columns = {name: values[shown] for name, values in spectra.table.items()
                   if name.endswith(kind)}
        top = max(np.abs(values).max(initial=0) for values in columns.values()) or 1
        axes.set(xscale="log", yscale="log", xlabel="Wavenumber", ylabel=label)
        # Further down there is only the rounding to single precision.
        floor = top * (1e-10 if kind == "_helicity" else 1e-15)
        for (name, values), marker in zip(columns.items(), "os^"):
            size = np.maximum(np.abs(values), floor)
            curve, = axes.plot(k[shown], size, marker=marker, markersize=5, label=title_of(name))
            axes.plot(k[shown][values < -floor], size[values < -floor], marker, markersize=5,
                      color=curve.get_color(), markerfacecolor="white")
        axes.set_ylim(bottom=max(axes.get_ylim()[0], 2 * floor))
        axes.grid(alpha=0.3)
        axes.legend()
    return figure
