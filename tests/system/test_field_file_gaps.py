"""What a writer never stored is refused inside the mesh, and does no harm outside it."""

import h5py
import netCDF4
import numpy as np
import pytest

from checks import assert_one_error
from grids import COARSE, QUADRATIC, SMALL, exact, from_file, relative_error, scalars, write_netcdf

GOOD = scalars(QUADRATIC, COARSE)
BY = GOOD["By"][1]


def around_by(add, axes=COARSE):
    """An HDF5 file in which add(file, folder) supplies By."""
    def write(path):
        with h5py.File(path, "w", libver="latest") as file:
            file.update(axes)
            for name in "Bx", "Bz":
                file[name] = scalars(QUADRATIC, axes)[name][1]
            add(file, path.parent)
    return write


def by(written=np.s_[:0], **options):
    def add(file, _):
        file.create_dataset("By", BY.shape, **{"dtype": "f8"} | options)[written] = BY[written]
    return add


def save(path, values, written=np.s_[:], **options):
    with h5py.File(path, "w") as file:
        file.create_dataset("part", values.shape, "f8", **options)[written] = values[written]


def halves(upper=lambda path: save(path, BY[4:]), name="upper.h5", mapped=np.s_[4:]):
    """A virtual dataset whose lower half is sound."""
    def add(file, folder):
        save(folder / "lower.h5", BY[:4])
        upper(folder / "upper.h5")
        layout = h5py.VirtualLayout(BY.shape, "f8")
        layout[:4] = h5py.VirtualSource("lower.h5", "part", BY[:4].shape)
        layout[mapped] = h5py.VirtualSource(name, "part", BY[mapped].shape)
        file.create_virtual_dataset("By", layout)
    return add


def interleaved(file, folder):
    """Each source also has another shape than the part that it fills."""
    layout = h5py.VirtualLayout(BY.shape, "f8")
    for k in 0, 1:
        save(folder / f"{k}.h5", np.append(np.zeros(5), BY[..., k::2]))
        layout[..., k::2] = h5py.VirtualSource(f"{k}.h5", "part", (5 + BY.size // 2,))[5:]
    file.create_virtual_dataset("By", layout)


def endless(numbered, lost=None):
    """Planes without a stated end, from numbered files or from two growing ones."""
    def selection(shape, first=0, stride=1):
        space = h5py.h5s.create_simple(shape, (h5py.h5s.UNLIMITED, *shape[1:]))
        space.select_hyperslab((first, 0, 0), (h5py.h5s.UNLIMITED, 1, 1), (stride, 1, 1),
                               (1, *shape[1:]))
        return space

    def add(file, folder):
        properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        for k in range(len(BY) if numbered else 2):
            values = BY[k:k + 1] if numbered else BY[k::2][:-1 if k == lost else None]
            if not (numbered and k == lost):
                save(folder / f"{k}.h5", values)
            if not numbered:
                properties.set_virtual(selection(BY.shape, k, 2), b"%d.h5" % k, b"part",
                                       selection(values.shape))
        if numbered:
            properties.set_virtual(selection(BY.shape), b"%b.h5", b"part",
                                   h5py.h5s.create_simple(BY[:1].shape))
        h5py.h5d.create(file.id, b"By", h5py.h5t.NATIVE_DOUBLE, selection(BY.shape), properties)
    return add


def circle(file, _):
    layout = h5py.VirtualLayout(BY.shape, "f8")
    layout[:] = h5py.VirtualSource(".", "By", BY.shape)
    file.create_virtual_dataset("By", layout)


def raw(n_values):
    def add(file, folder):
        BY.ravel()[:n_values].tofile(folder / "by.raw")
        file.create_dataset("By", BY.shape, "f8", external=[(folder / "by.raw", 0, BY.nbytes)])
    return add


def marked(value, kind="NETCDF4", dtype="f4", options=None, **attributes):
    """By has this value at x = 0.8, y = 0.3, z = 2.2."""
    def write(path):
        write_netcdf(path, GOOD, COARSE, kind=kind, dtype=dtype, **options or {})
        with netCDF4.Dataset(path, "a") as file:
            file["By"][7, 6, 4] = value
            for name, text in attributes.items():
                if isinstance(text, list):
                    file["By"].setncattr_string(name, text)
                else:
                    file["By"].setncatts({name: text})
    return write


HERE = "x = 0.8, y = 0.3, z = 2.2"
GAPS = {
    "no value": (around_by(by()), "No value of By was ever stored"),
    "no chunk": (around_by(by(chunks=(2, 3, 4))), "No value of By"),
    "last chunks": (around_by(by(np.s_[:6], chunks=(2, 3, 4))), "chunks of By were never stored"),
    "compressed chunks": (around_by(by(np.s_[:, 3:], chunks=(2, 3, 4), compression="gzip")),
                          "chunks of By"),
    "fill value of integers": (around_by(by(np.s_[1:], dtype="i4", fillvalue=-9)), "fill value"),
    "lost source": (around_by(halves(name="gone.h5")), "'gone.h5', which is missing"),
    "lost array of a source": (around_by(halves(lambda path: h5py.File(path, "w").close())),
                               "part in 'upper.h5', which is missing"),
    "unreadable source": (around_by(halves(lambda path: path.write_text("?"))), "upper.h5"),
    "short source": (around_by(halves(lambda path: save(path, BY[5:]))), "upper.h5", "shape"),
    "half a source": (
        around_by(halves(lambda path: save(path, BY[4:], np.s_[:2], chunks=(2, 7, 6)))),
        "upper.h5", "never stored"),
    "fill value of a source": (
        around_by(halves(lambda path: save(path, BY[4:], np.s_[:2], fillvalue=7))), "fill value"),
    "no source": (around_by(halves(lambda path: save(path, BY[5:]), mapped=np.s_[5:])),
                  "has no source"),
    "source that stopped growing": (around_by(endless(False, lost=0)), "has no source"),
    "circle of sources": (around_by(circle), "circle"),
    "short raw file": (around_by(raw(BY.size - 1)), "by.raw', which is truncated"),
    "default of shorts": (marked(np.ma.masked, dtype="i2"), HERE),
    "the same, classic": (marked(np.ma.masked, "NETCDF3_CLASSIC", "i4"), HERE),
    "the same, unsigned": (marked(np.ma.masked, "NETCDF3_64BIT_DATA", "u2"), HERE),
    "the same, not filled": (marked(np.ma.masked, dtype="i8", options={"fill_value": False}), HERE),
    "mark as strings": (marked(-99, missing_value=["-98", "-99"]), HERE),
    "mark as characters": (marked(-99.9, "NETCDF3_CLASSIC", missing_value="-9.99D1"), HERE),
    "mark without its underscore": (marked(-99, FillValue=-99.0), HERE),
    "mark in capitals": (marked(-99, MissingValue=-99.0), HERE),
    "range as text": (marked(11, valid_range="-10.f, 10.f"), HERE),
    "mark in prose": (marked(-99, missing_value="below -90"), "'below -90'", "not a number"),
}


@pytest.mark.parametrize("gap", GAPS)
def test_a_gap_in_the_mesh_is_refused(run, tmp_path, gap):
    write, *words = GAPS[gap]
    write(tmp_path / "b.h5")
    result = run(None, SMALL | from_file(tmp_path / "b.h5"), status=2,
                 ranks=3 if gap == "lost source" else 1)
    assert_one_error(result, *words)
    assert "HDF5-DIAG" not in result.stderr


TALL = COARSE | {"z": np.linspace(1, 3.4, 15)}


def only_in_the_mesh(file, _):
    values = scalars(QUADRATIC, TALL)["By"][1]
    dataset = file.create_dataset("By", values.shape, "f8", chunks=(4, 2, 3),
                                  maxshape=(15, 7, None))
    dataset[:12] = values[:12]


WHOLE = {
    "virtual": around_by(halves()),
    "virtual, moved from another machine": around_by(halves(name="/no/such/folder/upper.h5")),
    "virtual, interleaved": around_by(interleaved),
    "virtual, numbered": around_by(endless(True)),
    "virtual, growing": around_by(endless(False)),
    "raw file": around_by(raw(BY.size)),
    "chunks lost outside the mesh": around_by(only_in_the_mesh, TALL),
    "a word for a mark": marked(BY[7, 6, 4], dtype="f8", missing_value="none"),
}


@pytest.mark.parametrize("form", WHOLE)
def test_what_was_stored_is_read(run, tmp_path, form):
    (tmp_path / "data").mkdir()
    WHOLE[form](tmp_path / "data" / "b.h5")
    result = run(None, SMALL | exact(QUADRATIC) | from_file(tmp_path / "data" / "b.h5"))
    assert relative_error(result) < 1e-10


@pytest.mark.parametrize("dtype, value, fill", [("i1", -127, None), ("i2", -32767, 5)])
def test_the_default_fill_value_may_be_data(run, tmp_path, dtype, value, fill):
    """NetCDF's conventions say so of bytes, and of an array with a fill value of its own."""
    field = f"{value}; 1; 2"
    path = write_netcdf(tmp_path / "b.nc", scalars(field, COARSE), COARSE, dtype=dtype,
                        fill_value=fill)
    assert relative_error(run(None, SMALL | exact(field) | from_file(path))) < 1e-10
