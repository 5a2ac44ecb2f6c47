"""The selected event: its detail, and what the operator does to it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.fleet import other_upcoming_events
from pcdesk.desk.burns.export_request import Exported, ExportRequest
from pcdesk.desk.burns.plan import BurnOutcome, BurnStudy, save_plan
from pcdesk.desk.detail.event_detail import EventDetail
from pcdesk.desk.events.burn_plan import BurnPlan
from pcdesk.desk.screening.prescreening import Prescreening, stamped_files
from pcdesk.engine.maneuver.plan import Burn
from pcdesk.engine.progress import Progress
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.result import Estimate
from pcdesk.ui.state.session import Session

SAMPLING, _LOADING, _PLANNING, _MAPPING = "sampling", "detail", "plan", "map"
_PRESCREENING = "prescreening"


class SelectedEvent(QObject):
    """The engine is imported inside the jobs, so that the window is up before it loads."""

    changed = Signal()
    remedy_wanted = Signal(object)  # the operator has pressed the button of a Remedy

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.assessment: Assessment | None = None
        self.burn_study: BurnStudy | None = None
        self.prescreenings: dict[Burn, Prescreening] = {}
        self._prescreened_on: object = None
        self._asked: list[Burn] = []  # of the pre-screening that was started last
        self._loaded: EventDetail | None = None
        self._running_estimate: Estimate | None = None
        self._waiting: Callable[[], object] | None = None
        self._basis: object = None  # what the detail is loaded from
        self._planned_with: object = None  # the other events' Pcs when the burns were mapped
        session.assessed.updated.connect(self._on_updated)
        session.assessed.settled.connect(self._on_settled)
        session.conditions_changed.connect(self.changed)
        self.changed.connect(self._prescreen)

    @property
    def detail(self) -> EventDetail | None:
        """What was loaded, with the latest assessment, burn and sampling. None while loading."""
        if self._loaded is None or self.assessment is None:
            return None
        contents, curves = self._loaded.contents, self._loaded.curves
        study, running = self.burn_study, self._running_estimate
        return EventDetail(self.assessment, contents, curves, study, running, self.prescreenings)

    @property
    def by_policy(self) -> Assessment | None:
        return self.assessment and self.session.assessed.by_policy(self.assessment)

    @property
    def outcome(self) -> BurnOutcome | None:
        return self.burn_study.outcome if self.burn_study else None

    def select(self, assessment: Assessment | None) -> None:
        if assessment is self.assessment:
            return
        self.assessment, basis = assessment, None
        if assessment is not None:
            key, series = assessment.event.cache_key(self.session.conditions), assessment.series
            basis = (assessment.id, key, series and series.id)
        if basis != self._basis:
            self._basis = basis
            self._loaded = self.burn_study = self._running_estimate = self._waiting = None
            for name in (_LOADING, _PLANNING, _MAPPING):
                self.session.jobs.drop(name)
            if assessment is not None:
                self._load(self.session.assessed.by_policy(assessment))
        self.changed.emit()

    def when_loaded(self, then: Callable[[], object]) -> None:
        """Call this once the detail is there, unless another event is selected first."""
        if self._loaded is None:
            self._waiting = then
        else:
            then()

    def sample(self, options: SamplingOptions) -> None:
        """Sampling goes on, and is stored, even if another event is selected meanwhile."""
        session, detail, basis = self.session, self.detail, self._basis
        if detail is None:
            return

        def show(estimate: Estimate | None) -> None:
            if basis == self._basis:
                self._running_estimate = estimate
            self.changed.emit()

        def work(progress: Progress) -> None:
            progress.report("Sampling")
            from pcdesk.desk.detail.sampling import sample_event

            def update(estimate: Estimate) -> None:
                session.jobs.post(lambda: show(estimate))

            sample_event(session.database, detail, options, progress, session.jobs.runner, update)

        def end(_finished: bool) -> None:
            show(None)
            session.catch_up()

        session.jobs.start(work, name=SAMPLING, on_end=end)
        show(Estimate(estimator=options.estimator, dynamics=options.dynamics, seed=options.seed))

    def map_burns(self, plan: BurnPlan) -> None:
        runner, load_planner = self.session.jobs.runner, self._planner_loader()

        def work(progress: Progress) -> BurnStudy:
            return load_planner(progress).options(plan, runner)

        def then_map(study: BurnStudy) -> None:
            self._show_study(study)
            self.session.jobs.start(
                lambda progress: load_planner(progress).with_map(study, runner),
                partial(self._add_map, study),
                name=_MAPPING,
            )

        self._planned_with = self._other_pcs()
        self.session.jobs.drop(_MAPPING)
        self._plan(work, then_map)

    def _add_map(self, unmapped: BurnStudy, mapped: BurnStudy) -> None:
        """If the operator has picked a burn meanwhile, the options stay as they saw them."""
        if self.burn_study is unmapped and not self.is_planning:
            self._show_study(mapped)
        elif self.burn_study is not None:
            self._show_study(replace(self.burn_study, space=mapped.space))

    @property
    def is_planning(self) -> bool:
        return self.session.jobs.running(_PLANNING)

    def choose_burn(self, burn: Burn) -> None:
        if self.burn_study is None:
            return
        study = replace(self.burn_study, plan=replace(self.burn_study.plan, burn=burn))
        load_planner = self._planner_loader()

        def work(progress: Progress) -> BurnStudy:
            return load_planner(progress).with_outcome(study, burn)

        def show(tried: BurnStudy) -> None:  # the map may have come meanwhile
            self._show_study(
                replace(tried, space=self.burn_study.space) if self.burn_study else None
            )

        self._plan(work, show)

    def export_burn(self, request: ExportRequest, then: Callable[[Exported], object]) -> None:
        """Write the adopted burn, or else the trial on show."""
        study, assessment = self.burn_study, self.by_policy
        database, load_planner = self.session.database, self._planner_loader()

        def work(progress: Progress) -> Exported:
            progress.report("Writing the file")
            from pcdesk.desk.burns.sending import write_burn

            return write_burn(
                database, load_planner(progress), None if request.adopted else study, request
            )

        if assessment is not None:
            self.session.jobs.start(work, then, on_end=lambda _: self.session.catch_up())

    def discard_trials(self) -> None:
        for name in (_PLANNING, _MAPPING):
            self.session.jobs.drop(name)
        self._show_study(None)
        if self.assessment is not None and not self.session.replaying:
            event = self.assessment.event
            self.session.write(lambda database: save_plan(database, event, None))

    def check_catalogue(self) -> None:
        """Drop the pre-screenings, and start them again, if the catalogue's files have changed."""
        self.changed.emit()

    def _prescreen(self) -> None:
        """Pre-screen each burn that is on show, unless that is done or under way."""
        session, event, study = self.session, self.assessment, self.burn_study
        settings, adopted = session.settings, event.event.burn if event else None
        burns = [adopted.burn] if adopted and adopted.state.is_pending else []
        burns += study.burns if study else []
        # A slow network folder holds up the window here. The check is still not left to a job,
        # since a stale all-clear could be signed while that ran.
        files = stamped_files(settings.catalogue) if burns else ()
        if (basis := (self._basis, files, settings.forces)) != self._prescreened_on:
            self._prescreened_on, self.prescreenings, self._asked = basis, {}, []
            session.jobs.drop(_PRESCREENING)
        missing = [burn for burn in burns if burn not in self.prescreenings]
        if not settings.catalogue or set(missing) <= set(self._asked):
            return
        self._asked, load_planner = missing, self._planner_loader()
        assessment, fleet = self.by_policy, session.assessed.all_by_policy()
        database, runner = session.database, session.jobs.runner

        def work(progress: Progress) -> Iterator[tuple[Burn, Prescreening]]:
            from pcdesk.desk.burns.prescreen import adopted_prescreening, prescreen

            assert assessment is not None
            if adopted and adopted.burn in missing:
                yield from adopted_prescreening(
                    database, assessment, settings, fleet, progress, runner
                ).items()
            if study is not None:
                trials = [burn for burn in study.burns if burn in missing]
                yield from prescreen(
                    database, load_planner(progress), trials, study.plan.model, runner
                )

        def receive(found: tuple[Burn, Prescreening]) -> None:
            self.prescreenings = self.prescreenings | dict([found])
            self.changed.emit()

        session.jobs.start(work, receive, name=_PRESCREENING)

    def _planner_loader(self) -> Callable[[Progress], Any]:
        """A function that a job calls to get the BurnPlanner of the event that is selected now."""
        session, assessment = self.session, self.by_policy
        settings, fleet = session.settings, session.assessed.all_by_policy()

        def load(progress: Progress) -> Any:
            from pcdesk.desk.burns.study import planner_for

            assert assessment is not None
            return planner_for(session.database, assessment, settings, fleet, progress)

        return load

    def _plan(
        self, work: Callable[[Progress], BurnStudy], then: Callable[[BurnStudy], None]
    ) -> None:
        if not self.session.jobs.running(_PRESCREENING):
            self._asked = []  # one that was cancelled is tried again
        self.session.jobs.start(work, then, name=_PLANNING, on_end=lambda _: self.changed.emit())
        self.changed.emit()

    def _show_study(self, study: BurnStudy | None) -> None:
        """A trial is never stored."""
        self.burn_study = study
        self.changed.emit()

    def _load(self, assessment: Assessment) -> None:
        session = self.session
        conditions, fleet = session.conditions, session.assessed.all_by_policy()

        def work(progress: Progress) -> Iterator[EventDetail]:
            from pcdesk.desk.detail.loading import load_detail

            yield from load_detail(session.database, assessment, conditions, progress, fleet)

        def receive(detail: EventDetail) -> None:
            self._loaded, self.burn_study = detail, self.burn_study or detail.burn_study
            self.changed.emit()
            waiting, self._waiting = self._waiting, None
            if waiting is not None:
                waiting()

        self._planned_with = self._other_pcs()
        session.jobs.start(work, receive, name=_LOADING)

    def _on_updated(self) -> None:
        if self.assessment is not None:
            self.select(self.session.assessed.events.get(self.assessment.id, self.assessment))

    def _other_pcs(self) -> object:
        """A burn's outcome covers the satellite's other events, so it is stale when they change."""
        fleet = self.session.assessed.all()
        others = other_upcoming_events(self.assessment, fleet) if self.assessment else ()
        return {other.id: other.pc_result for other in others}

    def _on_settled(self) -> None:
        idle = not self.is_planning
        if self.burn_study is not None and idle and self._other_pcs() != self._planned_with:
            self.map_burns(self.burn_study.plan)
