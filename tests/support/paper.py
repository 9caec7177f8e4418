"""What the studies of parameter_files/paper must give."""

import numpy as np

from program import ROOT

PAPER = ROOT / "parameter_files" / "paper"

# The errors of B, u and P on cubes from an independent code, by degree, from h = 1/4 down.
ERRORS = {
    1: [(1.265e-3, 2.639e-4, 1.639e-4), (7.082e-4, 1.420e-4, 8.806e-5),
        (3.598e-4, 7.209e-5, 4.460e-5), (1.790e-4, 3.618e-5, 2.234e-5)],
    2: [(3.609e-4, 7.192e-5, 4.551e-5), (8.941e-5, 1.819e-5, 1.221e-5)],
}


def assert_errors_match(result, degree, levels):
    table = result.table("convergence.csv")
    assert table["h"].tolist() == [2.**-(2 + level) for level in range(levels)]
    errors = np.column_stack([table[f"error_{field}"] for field in "bup"])
    # Half a unit in the fourth digit.
    np.testing.assert_allclose(errors, ERRORS[degree][:levels], rtol=5e-4)


def minres_counts(run, settings, **options):
    """The iterations by 1/h."""
    table = run(PAPER / "minres.prm", settings, **options).table("minres.csv")
    return dict(zip(np.rint(1 / table["h"]), table["iterations"]))
