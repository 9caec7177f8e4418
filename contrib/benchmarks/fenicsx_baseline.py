#!/usr/bin/python3
"""The speed baseline: the conservative scheme on FEniCSx and PETSc, for ideal helical_box.

It assembles its matrices, projects by warm-started CG with ICC, solves (u, P) by MINRES with
BoomerAMG, and iterates by Picard from a linear extrapolation. It needs python3-dolfinx-real.
"""
import argparse
import json
import resource
import time
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc
from ufl import cross, curl, grad, inner, pi, sin

COMM = MPI.COMM_WORLD
TOLERANCE = 1e-11  # of the relative change between Picard iterates


def form(integrand: Any, degree: int) -> Any:
    return fem.form(integrand * ufl.dx(metadata={"quadrature_degree": degree}),
                    jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})


def krylov(kind: str, operator: Any, preconditioner: Any, **options: Any) -> Any:
    ksp = PETSc.KSP().create(COMM)
    ksp.setOptionsPrefix(f"k{id(ksp)}_")
    options.update(ksp_type=kind, ksp_rtol=TOLERANCE / 10, ksp_initial_guess_nonzero=True)
    for key, value in options.items():
        PETSc.Options()[ksp.getOptionsPrefix() + key] = value
    ksp.setOperators(operator, preconditioner)
    ksp.setFromOptions()
    return ksp


class Baseline:
    def __init__(self, cells: int, p: int) -> None:
        cube = mesh.create_unit_cube(COMM, cells, cells, cells, mesh.CellType.hexahedron)
        edge, node = fem.FunctionSpace(cube, ("NCE", p)), fem.FunctionSpace(cube, ("Q", p))
        cube.topology.create_connectivity(2, 3)
        walls = mesh.exterior_facet_indices(cube.topology)
        self.bcs = [fem.dirichletbc(fem.Function(V), fem.locate_dofs_topological(V, 2, walls))
                    for V in (edge, node)]
        w, v = ufl.TrialFunction(edge), ufl.TestFunction(edge)
        r, q = ufl.TrialFunction(node), ufl.TestFunction(node)

        def matrix(integrand: Any, diagonal: float = 0.0) -> Any:
            result = petsc.assemble_matrix(form(integrand, 2 * p), self.bcs, diagonal)
            result.assemble()
            return result

        self.M, self.K = matrix(inner(w, v), 1.0), matrix(inner(curl(w), v))
        self.S = matrix(inner(curl(w), curl(v)))
        G, L = matrix(inner(grad(r), v)), matrix(inner(grad(r), grad(q)), 1.0)
        self.mass = krylov("cg", self.M, self.M, pc_type="bjacobi", sub_pc_type="icc")
        blocks = PETSc.Mat().createNest([[self.M, G], [G.copy().transpose(), None]])
        self.saddle = krylov(
            "minres", blocks, PETSc.Mat().createNest([[self.M, None], [None, L]]),
            pc_type="fieldsplit", pc_fieldsplit_type="additive", fieldsplit_u_pc_type="bjacobi",
            fieldsplit_u_sub_pc_type="icc", fieldsplit_p_pc_type="hypre",
            fieldsplit_p_pc_hypre_boomeramg_strong_threshold=0.5)
        self.saddle.getPC().setFieldSplitIS(*zip("up", blocks.getNestISs()[0]))

        self.u, self.A, self.u_rate, self.A_rate, self.omega, self.H, self.j, self.scratch = (
            fem.Function(edge) for _ in range(8))
        self.P, self.zero = fem.Function(node), fem.Function(node)
        self.rhs = self.scratch.vector

        x, y, z = ufl.SpatialCoordinate(cube)
        bump = (sin(pi * x) * sin(pi * y) * sin(pi * z)) ** 2
        u0 = curl(bump * ufl.as_vector([z, 1 - x, y * y])) / 2
        A0 = bump * ufl.as_vector([0.5 - y, x - 0.5, 0.25 + x * z / 4])
        self.load(form(inner(u0, v), 4 * p + 5))
        self.project(self.u)
        shifted = matrix(inner(curl(w), curl(v)) + 10 * inner(w, v), 1.0)
        self.load(form(inner(curl(A0), curl(v)), 4 * p + 5))
        self.solve(krylov("cg", self.S, shifted, pc_type="jacobi"), self.A)

        self.force = form(inner(cross(self.u, self.omega) + cross(self.j, self.H), v), 3 * p)
        self.emf = form(inner(cross(self.u, self.H), v), 3 * p)

    def load(self, linear_form: Any) -> None:
        with self.rhs.localForm() as local:
            local.set(0)
        petsc.assemble_vector(self.rhs, linear_form)
        self.rhs.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(self.rhs, self.bcs[:1])

    def solve(self, ksp: Any, field: Any) -> None:
        ksp.solve(self.rhs, field.vector)
        field.x.scatter_forward()

    def project(self, field: Any) -> None:
        self.saddle.solve(PETSc.Vec().createNest([self.rhs, self.zero.vector]),
                          PETSc.Vec().createNest([field.vector, self.P.vector]))
        field.x.scatter_forward()

    def invariants(self) -> list[float]:
        """The energy, the magnetic helicity and the cross helicity."""
        def pairing(a: Any, operator: Any, b: Any) -> float:
            operator.mult(b.vector, self.rhs)
            return float(a.vector.dot(self.rhs))

        u, A = self.u, self.A
        return [(pairing(u, self.M, u) + pairing(A, self.S, A)) / 2,
                pairing(A, self.K, A), pairing(u, self.K, A)]

    def step(self, dt: float) -> None:
        u, A, u_rate, A_rate = self.u, self.A, self.u_rate, self.A_rate
        u_old, A_old = u.x.array.copy(), A.x.array.copy()

        def advance(part: float) -> None:
            u.x.array[:] = u_old + part * u_rate.x.array
            A.x.array[:] = A_old + part * A_rate.x.array

        for _ in range(100):
            before = np.r_[u_rate.vector.array, A_rate.vector.array]
            advance(dt / 2)
            for operator, source, target in ((self.K, u, self.omega), (self.K, A, self.H),
                                             (self.S, A, self.j)):
                operator.mult(source.vector, self.rhs)
                self.solve(self.mass, target)
            self.load(self.emf)
            self.solve(self.mass, A_rate)
            self.load(self.force)
            self.project(u_rate)
            change = dt * (np.r_[u_rate.vector.array, A_rate.vector.array] - before)
            size = u.vector.norm() ** 2 + A.vector.norm() ** 2
            if COMM.allreduce(change @ change) <= TOLERANCE**2 * size:
                return advance(dt)
        raise SystemExit("the Picard iteration did not converge")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=16)
    parser.add_argument("--degree", type=int, default=1)
    parser.add_argument("--step-size", type=float, default=0.002)
    parser.add_argument("--steps", type=int, default=3, help="timed, after one that is not")
    arguments = parser.parse_args()

    baseline = Baseline(arguments.cells, arguments.degree)
    first = baseline.invariants()
    baseline.step(arguments.step_size)
    start = time.perf_counter()
    for _ in range(arguments.steps):
        baseline.step(arguments.step_size)
    seconds = (time.perf_counter() - start) / arguments.steps
    drift = max(abs(now / then - 1) for then, now in zip(first, baseline.invariants()))
    memory = COMM.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) * 1024
    PETSc.Sys.Print(json.dumps({"seconds": seconds, "drift": drift, "memory": memory}))


if __name__ == "__main__":
    main()
