from pcdesk.desk.assess import triage


def test_a_wrong_threshold_is_refused_in_words(operator, folder):
    settings = operator.start(folder).thresholds
    operator.type(settings.editors["red"], "1e-9")
    assert "yellow ≤ red" in settings.error.text()
    assert settings.editors["red"].text() == "1e-4"


def test_a_threshold_reclassifies_without_computing(operator, folder, monkeypatch):
    window = operator.start(folder)
    monkeypatch.setattr(triage, "TriageRun", None)
    operator.type(window.thresholds.editors["t1_days"], "0.5")
    assert operator.column(5)[0] == "2 · Prepare a manoeuvre"
