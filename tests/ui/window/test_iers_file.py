from pcdesk.engine.orbit import iers
from tests.iers_files import FAR_DAY, finals


def test_the_file_menu_loads_an_iers_file(operator, tmp_path):
    (tmp_path / "finals").write_text(finals(FAR_DAY, 9))
    operator.start()
    operator.menu("Load an IERS file", tmp_path / "finals")
    assert iers.tables().orientation.measured_until == FAR_DAY + 8
