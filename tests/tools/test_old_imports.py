"""The modules of helicity_plot under the names that the second release gave them."""

from importlib import import_module

import pytest

import helicity_plot

NAMES = """arguments arrays bundle command_line compiled conversion convert_command errors export
    figures foreign_grids grid history lagrange library line_helicity lines maps mesh options
    outline pieces plane poincare potential profiles progress run scene seeds segment slices
    smoothing snapshot spectra topology topology_command tracing transform vtk_files
    walls""".split()


@pytest.mark.parametrize("name", NAMES)
def test_the_old_name_is_the_same_module(name):
    module = getattr(helicity_plot, name)
    assert module is import_module(f"helicity_plot.{name}") is import_module(module.__name__)
    assert module.__name__.split(".")[2] == name


def test_other_names_are_missing():
    assert not hasattr(helicity_plot, "absent")
    with pytest.raises(ModuleNotFoundError):
        import_module("helicity_plot.absent")
