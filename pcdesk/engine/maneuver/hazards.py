"""The threats that a trade space covers, and the reasons why it leaves others out."""

from collections.abc import Sequence

from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import UnusableValue
from pcdesk.engine.maneuver.burn import burn_caveats
from pcdesk.engine.maneuver.cells import Hazard
from pcdesk.engine.maneuver.linear import linear_plane
from pcdesk.engine.maneuver.plan import ConjunctionToAvoid
from pcdesk.engine.maneuver.scene import half_length_s, set_scene
from pcdesk.engine.maneuver.slow import SLOW
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.engine.rate.choice import collision_probability


def gather(
    threats: Sequence[ConjunctionToAvoid], earliest: float, *, across: bool
) -> tuple[list[ConjunctionToAvoid], list[Hazard], list[Caveat]]:
    """The threats kept, each made ready for burns from `earliest` on; and caveats."""
    kept, hazards, caveats = [], [], []
    for threat in threats:
        try:
            hazard, notes = _hazard(threat, earliest, across)
        except UnusableValue as error:
            text = f"{threat.name} is left out of the map, and its risk with it. {error}"
            caveats.append(Caveat("event-left-out", text, doubt=True))
            continue
        kept.append(threat)
        hazards.append(hazard)
        caveats += named(threat.name, notes, len(threats))
    return kept, hazards, caveats


def named(name: str, notes: Sequence[Caveat], threat_count: int) -> list[Caveat]:
    return [note.about(name) if threat_count > 1 else note for note in notes]


def _hazard(
    threat: ConjunctionToAvoid, earliest: float, across: bool
) -> tuple[Hazard, list[Caveat]]:
    if threat.conjunction.tca <= earliest:
        raise UnusableValue("Its closest approach comes before the earliest burn.")
    before = collision_probability(threat.conjunction, threat.hbr_m)
    if before.pc is None:
        raise UnusableValue(" ".join(before.warnings))
    if not threat.hbr_m:
        raise UnusableValue("Its hard-body radius is zero.")
    scene = set_scene(threat.conjunction, earliest, threat.area_to_mass, across=across)
    hazard = Hazard(
        scene=scene,
        hbr_m=float(threat.hbr_m),
        half_length_s=half_length_s(scene, threat.hbr_m),
        plane=linear_plane(scene, float(threat.hbr_m)),
        pc_before=before.pc,
        doubtful_before=before.doubtful,
        always_doubtful=before.repaired,
    )
    notes = [
        *(before.caveats if before.doubtful else plane_pc(threat.conjunction, threat.hbr_m).caveats)
    ]
    notes += burn_caveats(threat, scene, earliest)
    return hazard, [*notes, SLOW] if hazard.half_length_s else notes
