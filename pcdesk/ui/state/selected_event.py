"""The selected event: its dossier, and what the operator does to it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from pcdesk.desk.assessment import Assessment
from pcdesk.desk.dossier import Dossier
from pcdesk.desk.fleet import other_open_events
from pcdesk.desk.notes import save_notes
from pcdesk.desk.plans import Plan, Planning, Review, save_plan
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.result import Estimate
from pcdesk.ui.state.session import Session

SAMPLING = "sampling"


class SelectedEvent(QObject):
    """The engine is imported inside the jobs, so that the window is up before it loads."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.assessment: Assessment | None = None
        self.dossier: Dossier | None = None  # None until its first part is ready
        self._basis: object = None  # what the dossier was built from
        self._planned_with: object = None  # the other events' risks when the burns were mapped
        session.assessed.updated.connect(self._on_updated)
        session.assessed.settled.connect(self._on_settled)
        session.outlook_changed.connect(lambda: self._amend(outlook=session.outlook))

    @property
    def planning(self) -> Planning | None:
        return self.dossier.planning if self.dossier else None

    @property
    def review(self) -> Review | None:
        return self.planning.review if self.planning else None

    def select(self, assessment: Assessment | None) -> None:
        if assessment is self.assessment:
            return
        self.assessment, outlook = assessment, self.session.outlook
        basis = None
        if assessment is not None:
            basis = (assessment.id, assessment.case.key(outlook), assessment.series.label)
        if basis != self._basis:
            self._basis, self.dossier = basis, None
            for name in ("dossier", "plan"):
                self.session.jobs.drop(name)
            if assessment is not None:
                self._investigate(assessment)
        elif self.dossier is not None and assessment is not None:
            self.dossier = replace(self.dossier, assessment=assessment, outlook=outlook)
        self.changed.emit()

    def change_note(self, **changes: Any) -> None:
        if self.assessment is not None:
            case = self.assessment.case
            note = replace(case.note, **changes)
            self.session.write(lambda database: save_notes(database, [(case.anchor, note)]))

    def verify(self, options: SamplingOptions) -> None:
        """Sampling goes on, and is stored, even if another event is selected meanwhile."""
        session, dossier, basis = self.session, self.dossier, self._basis
        if dossier is None:
            return

        def show(estimate: Estimate | None) -> None:
            if basis == self._basis:
                self._amend(running=estimate)

        def work(progress: Progress) -> None:
            progress.report("Sampling")
            from pcdesk.desk.verification import verify

            def update(estimate: Estimate) -> None:
                session.jobs.post(lambda: show(estimate))

            verify(session.database, dossier, options, progress, session.jobs.runner, update)

        def end(_finished: bool) -> None:
            show(None)
            session.catch_up()
            self.changed.emit()

        session.jobs.start(work, name=SAMPLING, on_end=end)
        show(Estimate(estimator=options.estimator, dynamics=options.dynamics, seed=options.seed))

    def map_burns(self, plan: Plan) -> None:
        session, dossier, others = self.session, self.dossier, self.session.assessed.all()
        if dossier is None:
            return

        def work(progress: Progress) -> Planning:
            progress.report("Mapping burns")
            from pcdesk.desk.planning import plan_burn

            return plan_burn(session.database, dossier, plan, others, progress, session.jobs.runner)

        self._planned_with = self._other_risks()
        session.jobs.start(work, self._keep_planning, name="plan")

    def choose_burn(self, burn: Burn) -> None:
        session, dossier, others = self.session, self.dossier, self.session.assessed.all()
        if dossier is None or dossier.planning is None:
            return
        planning = dossier.planning
        plan = replace(planning.plan, burn=burn)

        def work(progress: Progress) -> Planning:
            from pcdesk.desk.planning import review_burn

            review = review_burn(session.database, dossier, burn, plan, others, progress)
            return replace(planning, plan=plan, review=review)

        session.jobs.start(work, self._keep_planning, name="plan")

    def hold_burn(self) -> None:
        """Make the burn on show the chosen one, so that the report keeps to what was logged."""
        if self.planning is not None and self.review is not None:
            plan = replace(self.planning.plan, burn=self.review.burn)
            self._keep_planning(replace(self.planning, plan=plan))

    def discard_plan(self) -> None:
        self.session.jobs.drop("plan")
        self._keep_planning(None)

    def _keep_planning(self, planning: Planning | None) -> None:
        self._amend(planning=planning)
        event, plan = self.assessment, planning.plan if planning else None
        if event is not None and not self.session.replaying:
            self.session.write(lambda database: save_plan(database, event, plan))

    def _amend(self, **changes: Any) -> None:
        if self.dossier is not None:
            self.dossier = replace(self.dossier, **changes)
            self.changed.emit()

    def _investigate(self, assessment: Assessment) -> None:
        session, outlook, others = self.session, self.session.outlook, self.session.assessed.all()

        def work(progress: Progress) -> Iterator[Dossier]:
            from pcdesk.desk.investigate import investigate

            yield from investigate(session.database, assessment, outlook, progress, others)

        def receive(dossier: Dossier) -> None:
            shown = self.dossier or dossier
            self.dossier = replace(
                dossier,
                assessment=self.assessment or assessment,
                outlook=session.outlook,
                planning=shown.planning or dossier.planning,
                running=shown.running,
            )
            self.changed.emit()

        self._planned_with = self._other_risks()
        session.jobs.start(work, receive, name="dossier")

    def _on_updated(self) -> None:
        if self.assessment is not None:
            self.select(self.session.assessed.events.get(self.assessment.id, self.assessment))

    def _other_risks(self) -> object:
        """A burn's review covers the satellite's other events, so it is stale when they change."""
        events = self.session.assessed.all()
        others = other_open_events(self.assessment, events) if self.assessment else ()
        return {event.id: event.risk for event in others}

    def _on_settled(self) -> None:
        idle = not self.session.jobs.running("plan")
        if self.planning is not None and idle and self._other_risks() != self._planned_with:
            self.map_burns(self.planning.plan)
