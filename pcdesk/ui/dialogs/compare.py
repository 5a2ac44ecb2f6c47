"""Offers the pairs of stored ephemerides that share time, with those that come close ticked."""

from collections.abc import Callable, Collection, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QProgressBar, QWidget

from pcdesk.desk.ingest.offered_pairs import Offer, compare_pairs
from pcdesk.desk.ingest.shared_time import object_of
from pcdesk.desk.policy.texts import counted
from pcdesk.engine.errors import require
from pcdesk.engine.progress import Progress
from pcdesk.store.ephemerides import StoredEphemeris
from pcdesk.ui.dialogs.checked_dialog import CheckedDialog
from pcdesk.ui.dialogs.pair_table import PairTable
from pcdesk.ui.dialogs.shape_form import ShapeForm
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.controls import button, plain_label, row

_PROGRESS_MS = 100
_PROBLEMS_SHOWN = 3
_RULE = (
    "A pair comes close if it passes within 10 km (25 km without a covariance), or if its "
    "covariances allow a Pc that could matter. Each ticked pair becomes an event."
)


class CompareDialog(CheckedDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        stored: Sequence[StoredEphemeris],
        fresh: Collection[str] = (),
        then: Callable[[set[str]], object] | None = None,
    ) -> None:
        """If the ephemerides in `fresh` were just opened, only their pairs are offered.

        `then` is given the keys of the chosen pairs once they are stored, before they are assessed.
        """
        super().__init__(parent, session, "Compare ephemerides")
        self._then, self._job = then, f"find close pairs {id(self)}"
        self.summary = plain_label("Looking for the pairs that share time…")
        self.problems, self._bar = plain_label(), QProgressBar(maximum=0, textVisible=False)
        self.table, self.form = PairTable(), ShapeForm(session.settings.default_hbr_m)
        self.swap = button(
            "S&wap satellite and other object",
            lambda: self.table.rows.swap(self.table.selected_rows()),
            "The selected pairs are assessed from the other side.",
        )
        self.ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self._lay_out()
        self.table.rows.dataChanged.connect(self._enable)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self._enable()
        self._timer = QTimer(self, interval=_PROGRESS_MS)
        self._timer.timeout.connect(self._show_progress)
        self._search(stored, fresh)

    def apply(self) -> None:
        pairs = self.table.rows.ticked()
        require(bool(pairs), "Tick at least one pair.")
        require(
            self.form.is_sphere or len({object_of(pair.primary) for pair in pairs}) == 1,
            "A shape belongs to one satellite. Tick only the pairs of that satellite.",
        )
        hbr_m, read_shape = self.form.hbr_m(), self.form.shape_reader(pairs[0].primary)
        self._session.write(lambda db: compare_pairs(db, pairs, read_shape(), hbr_m), self._then)

    def done(self, result: int) -> None:
        self._session.jobs.drop(self._job)
        super().done(result)

    def _lay_out(self) -> None:
        rule = plain_label(_RULE)
        for part in (self.summary, self._bar, self.problems):
            self.body.addWidget(part)
        self.body.addWidget(self.table, 1)
        self.body.addLayout(row(rule, self.swap, grows=rule))
        self.body.addWidget(self.form)
        self.problems.hide()
        self.resize(1040, 480)

    def _search(self, stored: Sequence[StoredEphemeris], fresh: Collection[str]) -> None:
        database, conditions = self._session.database, self._session.conditions

        def work(progress: Progress) -> Offer:
            progress.report("Loading the engine")
            from pcdesk.desk.ingest.close_pairs import find_close_pairs

            return find_close_pairs(database, stored, fresh, conditions, progress)

        self._session.jobs.start(work, self._show_offer, name=self._job, on_end=self._end_search)
        self._timer.start()

    def _show_progress(self) -> None:
        for job in self._session.jobs.shown():
            if job.name == self._job and job.state is not None:
                text, done, total = job.state
                self.summary.setText(f"{text}: {done:,} of {total:,}" if total else f"{text}…")
                self._bar.setMaximum(total)
                self._bar.setValue(done)

    def _show_offer(self, offer: Offer) -> None:
        self._timer.stop()
        self.summary.setText(offer.summary())
        lines = [f"⚠ {problem}" for problem in offer.problems[:_PROBLEMS_SHOWN]]
        if (more := len(offer.problems) - len(lines)) > 0:
            lines.append(f"{counted(more, 'more file')} could not be read.")
        self.problems.setText("\n".join(lines))
        self.problems.setVisible(bool(lines))
        self.table.rows.offer(offer.pairs)
        self._enable()

    def _end_search(self, finished: bool) -> None:
        self._timer.stop()
        self._bar.hide()
        if not finished:
            self.summary.setText("The search was stopped, so no pair is offered.")

    def _enable(self) -> None:
        count = len(self.table.rows.ticked())
        self.ok.setText(f"Compare {counted(count, 'pair')}" if count else "Compare")
        self.ok.setEnabled(count > 0)
        self.ok.setDefault(True)
        self.swap.setEnabled(self.table.selectionModel().hasSelection())
