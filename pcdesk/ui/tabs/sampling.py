"""The controls of the check by sampling."""

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from pcdesk.engine.sampling.options import DYNAMICS, ESTIMATORS, SamplingOptions
from pcdesk.ui.state.selected_event import SAMPLING, SelectedEvent
from pcdesk.ui.widgets.controls import button, row, tooltip


class SamplingPanel(QWidget):
    def __init__(self, selected: SelectedEvent) -> None:
        super().__init__()
        self._selected = selected
        self.dynamics, self.estimator = QComboBox(), QComboBox()
        self.dynamics.addItems(DYNAMICS)
        self.dynamics.setToolTip(tooltip("The full force model is set in Settings."))
        self.estimator.addItems(ESTIMATORS)
        self.error = QDoubleSpinBox(minimum=0.1, maximum=50, value=2, decimals=1, suffix=" %")
        self.error.setToolTip(tooltip("Sampling stops at this relative standard error."))
        self.seed = QSpinBox(maximum=999_999)
        self.start = button("Verify by sampling", self._verify)
        self.cancel = button("Cancel", lambda: selected.session.jobs.cancel(SAMPLING))
        choices = ("Dynamics", self.dynamics, "Estimator", self.estimator, "Error", self.error)
        self.setLayout(row(self.start, self.cancel, *choices, "Seed", self.seed, None))
        selected.changed.connect(self._enable)
        self._enable()

    def begin(self) -> None:
        self.start.click()

    def _verify(self) -> None:
        options = SamplingOptions(
            dynamics=self.dynamics.currentText(),
            estimator=self.estimator.currentText(),
            rel_error=self.error.value() / 100,
            seed=self.seed.value(),
            forces=self._selected.session.settings.forces,
        )
        self._selected.sample(options)
        self._enable()

    def _enable(self) -> None:
        detail, session = self._selected.detail, self._selected.session
        running, replay = session.jobs.running(SAMPLING), session.replaying
        self.start.setEnabled(
            bool(detail and detail.contents.conjunction) and not (running or replay)
        )
        whole_span = detail is not None and detail.assessment.results.eph_pc is not None
        scope = "This samples all the time that the two files share." if whole_span else ""
        self.start.setToolTip("Leave the replay to sample." if replay else scope)
        self.cancel.setEnabled(running)
