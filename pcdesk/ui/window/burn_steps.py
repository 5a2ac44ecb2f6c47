"""The dialogs that take the adopted burn through its life, and that log who moves."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.logbook import record_agreement
from pcdesk.desk.assess.next_step import burn_summary
from pcdesk.desk.assess.outlook import who_can_move
from pcdesk.desk.burns import life
from pcdesk.desk.burns.export_request import Exported
from pcdesk.desk.events.adopted_burn import BurnState
from pcdesk.desk.policy.actions import Remedy
from pcdesk.engine.errors import require
from pcdesk.ui.dialogs.burn_export import BurnExportDialog, exported_text
from pcdesk.ui.dialogs.signed_step import SignedStepDialog
from pcdesk.ui.state.selected_event import SelectedEvent
from pcdesk.ui.widgets.controls import message_box

_STATES = {
    Remedy.MARK_SENT: BurnState.SENT,
    Remedy.APPROVE_BURN: BurnState.APPROVED,
    Remedy.CONFIRM_BURN: BurnState.EXECUTED,
    Remedy.CANCEL_BURN: BurnState.CANCELLED,
}


class BurnSteps:
    def __init__(self, window: QWidget, selected: SelectedEvent) -> None:
        self._window, self._selected, self._session = window, selected, selected.session

    def by_remedy(self, event: Assessment) -> dict[Remedy, Callable[[], object]]:
        return {
            Remedy.SEND_BURN: partial(self._export, event),
            Remedy.NOTHING_FOUND: partial(self._nothing_found, event),
            Remedy.AGREE: partial(self._agree, event),
            **{remedy: partial(self._advance, event, remedy) for remedy in _STATES},
        }

    def _advance(self, event: Assessment, remedy: Remedy, lead: str = "") -> None:
        state, session = _STATES[remedy], self._session

        def take(who: str, reason: str) -> None:
            """What is signed is what was on show, so news that came meanwhile stops the step."""
            fleet = session.assessed.all_by_policy()
            latest = next((each for each in fleet if each.id == event.id), event)
            unchanged = life.objections(latest, state) == life.objections(event, state)
            require(unchanged, "A message has changed how the burn stands. Cancel, and look again.")
            session.write(lambda db: life.advance_burn(db, latest, fleet, state, who, reason))

        cautions, text = life.cautions(event, state), lead + burn_summary(event)
        needs_reason = bool(life.objections(event, state) or cautions)
        text += "".join(f"\n\n⚠ {caution}" for caution in cautions if caution not in text)
        SignedStepDialog(self._window, session, remedy, text, take, needs_reason).open()

    def _export(self, event: Assessment) -> None:
        def written(exported: Exported) -> None:
            if event.event.burn is not None and event.event.burn.state.may_go_to(BurnState.SENT):
                self._advance(event, Remedy.MARK_SENT, f"{exported_text(exported)}\n\n")
            else:
                message_box(self._window, "Exported", exported_text(exported), False).open()

        BurnExportDialog(self._window, self._selected, True, written).open()

    def _nothing_found(self, event: Assessment) -> None:
        def take(who: str, reason: str) -> None:
            self._session.write(lambda db: life.note_nothing_found(db, event, who, reason))

        text = f"Log this only if the provider has said so.\n\n{burn_summary(event)}"
        SignedStepDialog(
            self._window, self._session, Remedy.NOTHING_FOUND, text, take, False
        ).open()

    def _agree(self, event: Assessment) -> None:
        ours, other = event.results.primary.name, event.results.secondary.name
        choice = QComboBox(editable=True)
        choice.addItems(
            [
                f"{ours} moves, and {other} holds its path until TCA.",
                f"{other} moves, and {ours} holds its path until TCA.",
                "Neither moves.",
            ]
        )

        def take(who: str, reason: str) -> None:
            agreed = choice.currentText().strip()
            require(bool(agreed), "Say what was agreed.")
            self._session.write(lambda db: record_agreement(db, event, agreed, who, reason))

        dialog = SignedStepDialog(
            self._window, self._session, Remedy.AGREE, who_can_move(event), take, False
        )
        dialog.form.insertRow(0, "&Agreed", choice)
        dialog.open()
