from pcdesk.engine.orbit.time import format_time
from pcdesk.ui.dialogs.compare import CompareDialog
from tests.formats.elements_samples import RECORD, kvn
from tests.made import ahead


def test_two_element_sets_become_an_event_without_a_pc(operator, tmp_path):
    (folder := tmp_path / "sets").mkdir()
    ours = RECORD | {"EPOCH": format_time(ahead(-1))}
    ours |= {"ARG_OF_PERICENTER": "0", "MEAN_ANOMALY": "0"}  # both are at their common node
    (folder / "a.txt").write_text(kvn(ours))
    (folder / "b.txt").write_text(kvn(ours | {"NORAD_CAT_ID": "90002", "INCLINATION": "80"}))
    window = operator.start(folder)
    operator.dialog(CompareDialog).accept()
    operator.settle()
    [event] = window.session.assessed.all()
    result = event.pc_result
    assert result.pc is None
    assert result.miss_distance_m > 0
    assert "element-set" in {caveat.code for caveat in result.caveats}
