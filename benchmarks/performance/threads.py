"""Two threads against one."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.constellation import event_messages
from benchmarks.section import Table
from pcdesk.desk.assess.triage import EVENTS_PER_TASK, triage
from pcdesk.desk.events.stored_messages import evidence_samples
from pcdesk.desk.ingest.importing import import_paths
from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.policy.conditions import Conditions
from pcdesk.engine.ephemeris.eph_pc import ephemeris_pc
from pcdesk.engine.evidence.parameters import EvidenceParameters
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.scaled_pc import scaled_pc
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.orbit.time import now
from pcdesk.engine.progress import Runner
from pcdesk.engine.rate.probability import collision_probability
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.problem import from_conjunction
from pcdesk.engine.synthetic.ephemerides import demo_pair
from pcdesk.formats.read import read_message
from pcdesk.store.database import Database

_EVENTS = 40 * EVENTS_PER_TASK
_HBR_M = 10.0
_PAIRS = 7


def tables() -> list[Table]:
    texts = [event_messages(index, now()) for index in range(_EVENTS)]
    read = [[read_message(text.encode()) for text in event] for event in texts]
    events = [evidence_samples(event, event[0].primary.designator) for event in read]
    batches = [events[i : i + EVENTS_PER_TASK] for i in range(0, _EVENTS, EVENTS_PER_TASK)]
    pair = demo_pair(now())
    riskiest = max(events, key=lambda e: collision_probability(e[-1].conjunction, _HBR_M).pc or 0)
    problem = from_conjunction(riskiest[-1].conjunction, _HBR_M)
    options = SamplingOptions(rel_error=0.001)
    with Database.temporary() as database:
        path = Path(database.path.parent, "all.cdm")
        path.write_text("".join(text for event in texts for text in event))
        import_paths(database, [path])
        rows = [
            _row("Pc, evidence and scaled Pc of events", lambda run: list(run(_weigh, batches))),
            _row("Eph-Pc", lambda run: list(run(partial(_screen, pair[0]), [pair[1]] * 6))),
            _row("Sampling", lambda run: estimate_pc(problem, options, runner=run)),
            _row("Triage with its reading", lambda run: triage(database, Conditions(), runner=run)),
        ]
    method = (
        f"Medians of {_PAIRS} pairs of runs taken in turn, since the machine's speed drifts. "
        "The same tasks on one thread and on two. Target: 1.7 on the engine's work, which is the "
        "first three rows. The last row adds the desk's own work, which is Python and "
        "runs on one thread at a time. The sampling goes to 0.1% standard error; a shorter run "
        "gains less, since its first rounds are small."
    )
    header = ["Work", "One thread", "Two threads", "Speed-up", "Range"]
    return [Table(title="Threads", method=method, header=header, rows=rows)]


def _weigh(events: Sequence[Sequence[EventMessage]]) -> None:
    parameters = EvidenceParameters()
    for samples in events:
        collision_probability(samples[-1].conjunction, _HBR_M)
        weigh_evidence(samples, _HBR_M, parameters)
        scaled_pc(samples, _HBR_M, parameters)


def _screen(primary, secondary) -> None:
    ephemeris_pc(primary, secondary, _HBR_M)


def _row(name: str, work: Callable[[Runner], object]) -> list[str]:
    def seconds(count: int) -> float:
        with threads(count) as runner:
            start = time.perf_counter()
            work(runner)
            return time.perf_counter() - start

    seconds(2)
    one, two = np.transpose([(seconds(1), seconds(2)) for _ in range(_PAIRS)])
    gain = one / two
    times = [f"{np.median(each):.2f} s" for each in (one, two)]
    return [name, *times, f"{np.median(gain):.2f}", f"{gain.min():.2f} to {gain.max():.2f}"]
