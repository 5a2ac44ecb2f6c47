"""The burns to choose from. Picking one is a trial, and only adopting it changes anything."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QTreeWidgetItem, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.burns.life import adopt_burn
from pcdesk.desk.burns.plan import BurnOutcome, BurnStudy, why_no_burn
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import burn_text
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.constants import HOUR_S
from pcdesk.report.sections.burn import OPTION_HEADER, option_row
from pcdesk.ui.dialogs.burn_export import BurnExportDialog, exported_text
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.controls import (
    attempt,
    button,
    column,
    message_box,
    plain_label,
    plain_table,
    row,
    tooltip,
)
from pcdesk.ui.widgets.forms import NumberEdit

_OWN_TRIAL = "your trial"


class BurnOptions(QWidget):
    def __init__(self, selected: SelectedEvent, appearance: Appearance) -> None:
        super().__init__()
        self._selected, self._session, self._appearance = selected, selected.session, appearance
        self._filled_from: object = None
        self._rows: list[BurnOutcome] = []
        self.table = plain_table(OPTION_HEADER, "Burn options")
        self.table.setFrameShape(QFrame.Shape.NoFrame)
        self.table.setMinimumHeight(60)
        self.note, self.error = plain_label(), plain_label()
        self.lead = NumberEdit("Hours before TCA", width=56)
        self.dv = NumberEdit("Δv", width=70)
        self.choose = button("Try it", lambda: attempt(self._try_typed, self.error))
        self.adopt = button("Adopt…", self._adopt, "Make the selected burn the satellite's.")
        self.export = button("Export…", self._export, "Write the selected burn, marked as a trial.")
        self.discard = button("Discard", selected.discard_trials, "Clear the trials.")
        typed = (self.lead, "h before,", self.dv, "m/s", self.choose)
        buttons = row(self.adopt, self.export, self.discard, None, *typed)
        parts = (self.table, self.note, self.error, buttons)
        self.setLayout(column(*parts, grows=self.table, margins=(4, 0, 4, 4), spacing=3))
        self.error.hide()
        for editor in (self.lead, self.dv):
            editor.returnPressed.connect(self.choose.click)
        self.table.currentItemChanged.connect(self._try_row)
        selected.changed.connect(self._show)
        self._show()

    def try_point(self, from_tca_s: float, dv_mps: float) -> None:
        event, study = self._selected.assessment, self._selected.burn_study
        if event is not None and study is not None and study.space is not None:
            self._selected.choose_burn(study.space.burn_at(event.tca + from_tca_s, dv_mps))

    def _try_typed(self) -> None:
        self.try_point(-self.lead.number() * HOUR_S, self.dv.number())

    def _try_row(self) -> None:
        if (index := self.table.currentIndex()).isValid():
            self._selected.choose_burn(self._rows[index.row()].burn)

    def _show(self) -> None:
        selected = self._selected
        event, study, is_busy = selected.assessment, selected.burn_study, selected.is_planning
        for widget in (self.lead, self.dv, self.choose):
            widget.setEnabled(study is not None and study.space is not None)
        self.discard.setEnabled(study is not None)
        self.export.setEnabled(selected.outcome is not None and not is_busy)
        self.adopt.setEnabled(self.export.isEnabled() and not self._session.replaying)
        self.note.setText("Working out burns…" if is_busy and not study else _note(study))
        if (shown := (study, selected.prescreenings)) != self._filled_from:
            self._filled_from = shown
            self._fill(event, study)

    def _fill(self, event: Assessment | None, study: BurnStudy | None) -> None:
        named: dict[str, BurnOutcome] = (
            {str(k): v for k, v in study.options.items()} if study else {}
        )
        shown = study.outcome if study else None
        if shown is not None and all(each.burn != shown.burn for each in named.values()):
            named[_OWN_TRIAL] = shown
        was, self._rows = self.table.currentIndex().row(), list(named.values())
        self.table.blockSignals(True)
        self.table.clear()
        for name, outcome in named.items():
            cells = option_row(name, outcome, self._selected.prescreenings)
            item = QTreeWidgetItem(self.table, cells)
            tip = tooltip("\n".join([*outcome.flags, *self._prescreening_of(outcome)]))
            for number, cell in enumerate(cells):
                item.setToolTip(number, tip)
                if "⚠" in cell:
                    item.setForeground(number, QColor(self._appearance.theme.levels[Level.RED]))
        alike = [n for n, each in enumerate(self._rows) if shown and each.burn == shown.burn]
        if alike:
            self.table.setCurrentIndex(
                self.table.model().index(was if was in alike else alike[0], 0)
            )
        self.table.blockSignals(False)
        space = study.space if study else None
        self.lead.show_number(
            round((event.tca - shown.burn.time) / HOUR_S, 3) if event and shown else None
        )
        self.dv.show_number(round(space.signed_dv_mps(shown.burn), 5) if space and shown else None)

    def _prescreening_of(self, outcome: BurnOutcome) -> list[str]:
        found = self._selected.prescreenings.get(outcome.burn)
        if found is None:
            return ["It has not been pre-screened yet."] if self._session.settings.catalogue else []
        return [found.text(3)]

    def _adopt(self) -> None:
        selected, session = self._selected, self._session
        event, study, trial = selected.by_policy, selected.burn_study, selected.outcome
        if event is None or study is None or trial is None:
            return

        def take(who: str, reason: str) -> None:
            require(
                selected.outcome is not None
                and selected.by_policy is not None
                and _same_data(selected.by_policy, event),
                "The events have changed meanwhile. Cancel, and look again.",
            )
            was_shown = dialog.text.text()
            dialog.text.setText(self._text_to_sign(event, trial))
            dialog.adjustSize()
            require(
                dialog.text.text() == was_shown,
                "The pre-screening has changed meanwhile. Read it above before you sign again.",
            )
            session.write(
                lambda database: adopt_burn(database, event, study.plan, trial, who, reason)
            )

        text, needs_reason = self._text_to_sign(event, trial), bool(trial.flags) or event.past
        dialog = SignedStepDialog(self, session, "Adopt this burn", text, take, needs_reason)
        dialog.open()

    def _text_to_sign(self, event: Assessment, trial: BurnOutcome) -> str:
        self._selected.check_catalogue()
        lines = [f"{burn_text(trial.burn, event.tca)}. It {trial.judgement.leaves}."]
        lines += [f"⚠ {flag}" for flag in trial.flags]
        lines += [caveat.text for caveat in trial.caveats if caveat.code == "burn-too-soon"]
        lines += self._prescreening_of(trial)
        lines += ["⚠ This event is past."] * event.past
        if (pending := event.event.burn) is not None and pending.state.is_pending:
            lines.append(f"This cancels burn {pending.id}, which is {pending.state}.")
        return "\n\n".join(lines)

    def _export(self) -> None:
        BurnExportDialog(
            self,
            self._selected,
            adopted=False,
            then=lambda done: message_box(self, "Exported", exported_text(done), False).open(),
        ).open()


def _note(study: BurnStudy | None) -> str:
    if study is None:
        return "Press “Find burns” for a few to choose from."
    none = [why_no_burn(study.space)] if study.space and not study.options else []
    return " ".join([*none, *map(str, study.plan_caveats), study.cost_of_waiting()]).strip()


def _same_data(now: Assessment, then: Assessment) -> bool:
    return (now.id, now.event.message_count) == (then.id, then.event.message_count)
