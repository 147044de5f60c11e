import math
from pathlib import Path

import ase.build
import pytest

import zmelt

pytestmark = pytest.mark.skipif(
    not Path("/usr/share/lammps/potentials").is_dir(), reason="it needs Debian's lammps-data")
QUICKLY = {"method": "free-energy", "precision_K": 25, "quiet": True}


def test_a_primitive_cell_of_ase_melts_where_lammps_says():
    found = zmelt.melt("Cu_mishin1.eam.alloy", structure=ase.build.bulk("Cu"), fit_eam=False, **QUICKLY)
    assert found.crystal == "fcc"
    assert found.melting_temperature_K.value == pytest.approx(1325, abs=40)
    row = found.curve.iloc[0]
    assert row.melting_temperature_high_K == pytest.approx(found.melting_temperature_K.high)
    change = found.volume_change_A3
    assert change.low < change.value < change.high
    assert change.value == pytest.approx(row.liquid_volume_A3 - row.solid_volume_A3)


def test_several_potentials_give_one_table_though_some_fail():
    with pytest.warns(zmelt.ZmeltWarning) as caught:
        found = zmelt.melt(["=gone.eam", "Cu_u3.eam", "AlCu.eam.alloy"], element=["Al", "Cu", "Xe"],
                           lattice="fcc", out="out", set={"/stages/phases/atoms": 256}, **QUICKLY)
    assert any("=gone.eam: there is no such file" in str(each.message) for each in caught)
    table = found.table
    assert list(zip(table.potential, table.element, table.failure.isna(), strict=True)) == [
        ("=gone.eam", "Al", False), ("Cu_u3.eam", "Cu", True), ("AlCu.eam.alloy", "Al", True),
        ("AlCu.eam.alloy", "Cu", True), ("=gone.eam", "Xe", False)]
    assert math.isnan(table.melting_temperature_K[0])
    own = zmelt.load(table.folder[2])
    assert own.latent_heat_eV == pytest.approx(
        tuple(table.loc[2, ["latent_heat_eV", "latent_heat_low_eV", "latent_heat_high_eV"]]))
    stored = zmelt.load("out").table
    assert stored.potential[0] == "'=gone.eam"
    assert list(stored.columns) == list(table.columns)
    assert stored.volume_change_high_A3[1] == pytest.approx(table.volume_change_high_A3[1])
    assert "3 of 5 were found" in found.report.read_text()
    assert "<table" in found._repr_html_()
    with pytest.raises(ValueError, match="each material"):
        _ = found.melting_temperature_K


def test_a_lone_failure_is_an_exception():
    with pytest.raises(zmelt.InputError, match="the file has no \"Xe\""):
        zmelt.melt("CuNi.eam.alloy", element="Xe")
    with pytest.raises(zmelt.InputError, match="structure is empty"):
        zmelt.melt("Cu_u3.eam", structure=[])


def test_a_mistake_in_every_case_writes_nothing():
    with pytest.raises(zmelt.InputError, match='none of the 2.*"atom"'), pytest.warns(zmelt.ZmeltWarning):
        zmelt.melt(["Cu_u3.eam", "Ni_u3.eam"], set={"/stages/phases/atom": 3})
    assert not Path("results").exists()


def test_a_result_outlasts_its_folder_and_a_failed_pressure_spares_the_others():
    copper = {"lattice": "fcc", "element": ["Cu", "Cu"], **QUICKLY}
    first = zmelt.melt(["Cu_u3.eam"], out="out", **copper)
    page = first._repr_html_()
    with pytest.warns(zmelt.ZmeltWarning, match="At -40 GPa"):
        second = zmelt.melt("Cu_u3.eam", out="out", pressure_GPa=iter([-40, 0]), **copper)
    assert list(second.table.failure.isna()) == [False, True]
    assert list(first.curve.pressure_GPa) == list(first.table.pressure_GPa) == [0]
    assert first._repr_html_() == page
    with pytest.raises(zmelt.InputError, match="has the results of a pipeline"):
        zmelt.melt(["Cu_u3.eam", "Ni_u3.eam"], out="out")


def test_a_table_keeps_its_folder_and_spares_a_users_file():
    unfinished = {"partial": True, "out": "out", **QUICKLY}
    Path("out").mkdir()
    Path("out/table.csv").write_text("mine")
    with pytest.raises(zmelt.InputError, match="zmelt did not write this file"):
        zmelt.melt("Cu_u3.eam", element="all", **unfinished)
    assert Path("out/table.csv").read_text() == "mine"
    Path("out/table.csv").unlink()
    for _ in range(2):
        with pytest.warns(zmelt.ZmeltWarning):
            zmelt.melt("Cu_u3.eam", element="all", **unfinished)
    with pytest.raises(zmelt.InputError, match="--fresh excludes --partial"):
        zmelt.melt("Ni_u3.eam", element="all", fresh=True, **unfinished)
    assert list(zmelt.load("out").table.element) == ["Cu"]
    with pytest.raises(zmelt.InputError, match="has a table of several"):
        zmelt.melt("Cu_u3.eam", **unfinished)


def test_labels_of_one_element_and_a_file_named_report_get_their_own_folders():
    lines = Path("/usr/share/lammps/potentials/CuNi.eam.alloy").read_text().split("\n")
    lines[3] = "2 Cu_b Cu"
    Path("report.eam.alloy").write_text("\n".join(lines))
    Path("report.eam").symlink_to("/usr/share/lammps/potentials/Ni_u3.eam")
    with pytest.warns(zmelt.ZmeltWarning) as caught:
        zmelt.melt(["report.eam.alloy", "report.eam"], element="all", partial=True, **QUICKLY)
    assert any("report.eam.alloy, Cu_b: " in str(each.message) for each in caught)
    table = zmelt.load("results/table").table
    assert list(table.element) == ["Cu_b", "Cu", "Ni"]
    assert len({*table.folder, "results/table/report"}) == 4
