"""Every example runs to its end, and does what its header says."""

import pytest

from example_claims import CLAIMS, the_balance_laws
from wall_flows import EXAMPLES


@pytest.mark.parametrize("name", CLAIMS)
def test_its_claim(run, name):
    file = EXAMPLES / f"{name}.prm"
    if CLAIMS[name] is the_balance_laws:
        parts = file, file.with_name("helical_box.prm")
        file = run.directory / "helical.prm"
        file.write_text("".join(f"include {part}\n" for part in parts))
    result = run(file, ranks=2, timeout=1800)
    # The paper's runs go on after they have lost their resolution.
    assert name.startswith("paper/") or "Warning" not in result.stdout
    CLAIMS[name](result)
