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
    assert list(zip(table.potential, table.formula, table.failure.isna(), strict=True)) == [
        ("'=gone.eam", "Al", False), ("Cu_u3.eam", "Cu", True), ("AlCu.eam.alloy", "Al", True),
        ("AlCu.eam.alloy", "Cu", True), ("'=gone.eam", "Xe", False)]
    assert math.isnan(table.melting_temperature_K[0])
    own = zmelt.load(table.folder[2])
    assert own.latent_heat_eV == pytest.approx(
        tuple(table.loc[2, ["latent_heat_eV", "latent_heat_low_eV", "latent_heat_high_eV"]]))
    assert "3 of 5 were found" in found.report.read_text()
    assert "<table" in found._repr_html_()
    with pytest.raises(ValueError, match="each material"):
        _ = found.melting_temperature_K


def test_a_lone_failure_is_an_exception():
    with pytest.raises(zmelt.InputError, match="the file has no \"Xe\""):
        zmelt.melt("CuNi.eam.alloy", element="Xe")
    with pytest.raises(zmelt.Error, match="2 of 2 failed"), pytest.warns(zmelt.ZmeltWarning):
        zmelt.melt(["a.eam", "b.eam"])
