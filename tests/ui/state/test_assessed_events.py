import threading

from pcdesk.desk.assess import triage


def test_a_cancelled_assessment_says_that_the_list_is_incomplete(operator, folder, monkeypatch):
    window, begun, go_on = operator.start(folder), threading.Event(), threading.Event()
    examine = triage.results_from_messages
    monkeypatch.setattr(
        triage,
        "results_from_messages",
        lambda tasks: (begun.set(), go_on.wait(), examine(tasks))[2],
    )
    window.session.change_settings(default_hbr_m=30.0)
    operator.until(begun.is_set)
    window.menus.actions["Cancel the work"].trigger()
    go_on.set()
    operator.settle()
    assert window.banners.incomplete.isVisible()
    operator.menu("Assess again")
    assert not window.banners.incomplete.isVisible()
