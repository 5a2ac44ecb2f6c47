"""The keys of the JSON records that users store. A released key never changes or goes away.

Each key is read into the field of the same name, unless `fields` names another. So when a field
is renamed, it is entered there, and what is stored stays as it was. Times are seconds of TT since
J2000, and an array is stored as its `dtype`, `shape` and `base64`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class RecordFormat:
    keys: str  # separated by spaces
    parts: Mapping[str, "RecordFormat"] = field(default_factory=dict)  # keys that hold a record
    fields: Mapping[str, str] = field(default_factory=dict)
    by_name: bool = False  # the key holds a table of such records, each under its name


_CRITERIA = RecordFormat(
    "pc0 t1_days t2_days area0 pl0 pc_floor cnes_red cnes_orange cnes_miss_m cnes_radial_m "
    "cnes_alert_days"
)
_EVIDENCE = RecordFormat(
    "delta cuts weighted pbox kp_least kp_greatest ks_least ks_greatest narrow_factors "
    "narrowing_level"
)
_THRUSTER = RecordFormat("magnitude_error pointing_error_deg acceleration_mps2")
_FORCES = RecordFormat("degree order sun moon drag radiation_pressure f107_sfu f107_mean_sfu ap")
_CONTACT = RecordFormat("originator phone email address operator owner country")
_OBJECTS = RecordFormat(
    "radius_m red yellow deadline_h blackouts mass_kg can_manoeuvre planning_lead_h", by_name=True
)
SETTINGS = RecordFormat(
    "red yellow default_hbr_m deadline_h window_min shared_drag criteria evidence thruster forces "
    "objects watched_folders recent_folders operator theme contact class_orders_burn "
    "planning_lead_h paper catalogue",
    {
        "criteria": _CRITERIA,
        "evidence": _EVIDENCE,
        "thruster": _THRUSTER,
        "forces": _FORCES,
        "objects": _OBJECTS,
        "contact": _CONTACT,
    },
)

# The `kind` under which each of three records lies in the table `notes`.
OVERRIDE_KIND, PLAN_KIND, SAMPLING_KIND = "event", "plan", "verification"

OVERRIDE = RecordFormat(
    "hbr_m series series_id archived_with left_out", fields={"series": "series_label"}
)

_SNAPSHOT = RecordFormat(
    "event title tca level pc method dst_class plausibility belief miss_distance_m hbr_m "
    "cdm_count red yellow version uncertain doubts action",
    fields={"cdm_count": "message_count"},
)
DECISION = RecordFormat(
    "at who status decision reason standing burn agreed settles",
    {"standing": _SNAPSHOT},
    {"standing": "snapshot"},
)

_BURN = RecordFormat("time dv_rtn_mps duration_s")
_PLAN = RecordFormat(
    "earliest target_pc direction together max_dv_mps model burn every_message",
    {"model": _THRUSTER, "burn": _BURN},
)
STORED_PLAN = RecordFormat("plan", {"plan": _PLAN})

# Wherever `caveats` is stored, so is `warnings`: their words, and all that pcdesk 1.0 stored.
_CAVEATS = {"caveats": RecordFormat("code text doubt pc_bound")}
_ESTIMATE = RecordFormat(
    "estimator dynamics seed pc ci95 rel_error samples hits effective_samples newton_failures "
    "converged degenerate history hit_points_m hit_weights plane_axes window passes depth "
    "predictability caveats",
    _CAVEATS,
)
SAMPLING = RecordFormat(
    "at subject hbr_m estimate", {"estimate": _ESTIMATE}, {"subject": "data_id"}
)

SHAPE = RecordFormat(
    "words vertices_m secondary_radius_m pointing table",
    {"table": RecordFormat("times quaternions frame caveats", _CAVEATS)},
)

# Two more kinds of record lie among the decisions, with these in place of a pair of objects.
POLICY_PAIR, BURN_PAIR = "policy", "burn"
ADOPTED_BURN = RecordFormat(
    "id satellite burn model target_pc outcomes flags steps exports assigned nothing_found "
    "every_message accepted",
    {
        "burn": _BURN,
        "model": _THRUSTER,
        "outcomes": RecordFormat(
            "event pair title tca pc_before pc_after level_before level_after"
        ),
        "steps": RecordFormat("at who state reason"),
        "exports": RecordFormat("name after_message"),
    },
)
POLICY_CHANGE = RecordFormat("at who change reason")

# These two lie in the table `settings`, each under a key of its own.
HANDOVER_KEY = "handover"
HANDOVER = RecordFormat(
    "at events",
    {
        "events": RecordFormat(
            "event pair title tca deadline action level pc uncertain message_count burn"
        )
    },
)
WINDOW = RecordFormat("layout view tab event seen")
