"""The log of changes to the settings."""

from pcdesk.desk.policy.policy_log import PolicyChange, policy_changes
from pcdesk.report.blocks import Block, Paragraph
from pcdesk.report.sections.log import policy_table
from pcdesk.ui.state.session import Session
from pcdesk.ui.widgets.appearance import Appearance
from pcdesk.ui.widgets.text_view import TextView


class PolicyLogView(TextView):
    def __init__(self, session: Session, appearance: Appearance) -> None:
        super().__init__("Changes of policy", self._newest_first, appearance)
        self._session = session
        self._changes: list[PolicyChange] = []
        session.conditions_changed.connect(self._load)
        self._load()

    def _newest_first(self) -> list[Block]:
        if not self._changes:
            return [Paragraph("No change of the settings has been logged.", faint=True)]
        return [policy_table(self._changes[::-1])]

    def _load(self) -> None:
        """This waits among the writes, so that it sees the change that has just been made."""
        session = self._session
        if session.is_open:
            session.jobs.start(lambda _: policy_changes(session.database), self._show, write=True)

    def _show(self, changes: list[PolicyChange]) -> None:
        self._changes = changes
        self.invalidate()
