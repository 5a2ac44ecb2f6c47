"""What the forms call each setting, and the help that they give for it."""

from typing import NamedTuple

from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.orbit.forces.model import MAX_DEGREE, ForceModel
from pcdesk.formats.ocm.contact import Contact


class Label(NamedTuple):
    text: str
    help: str = ""
    choices: tuple[str, ...] = ()  # for a setting that is one of a few words


LABELS: dict[type, dict[str, Label]] = {
    ObjectSettings: {
        "radius_m": Label("Own radius (m)", "Added to the other object's."),
        "mass_kg": Label("Mass (kg)", "Written in the files of an exported burn."),
        "red": Label("Red from Pc"),
        "yellow": Label("Yellow from Pc"),
        "deadline_h": Label("Decide by (h before TCA)"),
    },
    Contact: {
        "originator": Label("Originator", "The organisation that sends your OCMs."),
        "phone": Label("Phone", "TraCSS wants every one of these fields in an OCM."),
        "email": Label("E-mail"),
        "address": Label("Postal address"),
        "operator": Label("Operator", "The organisation that flies the satellites."),
        "owner": Label("Owner", "The organisation that owns them."),
        "country": Label("Country", "The owner's country."),
    },
    Settings: {
        "red": Label("Red from Pc", "Also the threshold of the evidence classes."),
        "yellow": Label("Yellow from Pc"),
        "default_hbr_m": Label(
            "Default radius (m)", "The combined radius when neither you nor the message give one."
        ),
        "deadline_h": Label(
            "Decide by (h before TCA)", "Orders the list. Each satellite can have its own."
        ),
        "window_min": Label(
            "Same event within (min)", "Messages on one pair with TCAs this close are one event."
        ),
        "shared_drag": Label(
            "Show Pc with shared drag error",
            "Beside the uncorrected Pc, where a message has the terms. It never sets the level.",
        ),
    },
    EvidenceParameters: {
        "delta": Label(
            "Band risk δ",
            "The chance that the true distribution of the messages lies outside the DKW bands. "
            "A smaller value widens the bands.",
        ),
        "cuts": Label(
            "α-cuts",
            "Cuts per variable. k cuts give (k + 1)⁵ focal elements: 243 for 2, and 32,768 for 7.",
        ),
        "weighted": Label(
            "Weigh by covariance trend",
            "Give a message more weight as the covariance shrinks toward TCA.",
        ),
        "pbox": Label(
            "P-box",
            "gaussian: the paper's sums of Gaussians, fitted to the bands, which reach somewhat "
            "beyond the messages. steps: the bands themselves, over the range of the messages.",
            choices=("gaussian", "steps"),
        ),
        "kp_least": Label(
            "Least primary factor", "The scaled Pc multiplies the primary's σ by this or more."
        ),
        "kp_greatest": Label(
            "Greatest primary factor", "The scaled Pc multiplies the primary's σ by this or less."
        ),
        "ks_least": Label(
            "Least secondary factor", "The scaled Pc multiplies the secondary's σ by this or more."
        ),
        "ks_greatest": Label(
            "Greatest secondary factor",
            "The scaled Pc multiplies the secondary's σ by this or less.",
        ),
        "narrow_factors": Label(
            "Narrow the factors",
            "Keep only the factors that fit the scatter of the earlier messages, by a "
            "Kolmogorov-Smirnov test. This is our reading of CNES's practice.",
        ),
        "narrowing_level": Label(
            "Narrowing level", "A factor is dropped when the test's p-value is below this."
        ),
    },
    Criteria: {
        "pc0": Label("Pc₀", "The Pc at which a manoeuvre is called for."),
        "t1_days": Label(
            "T₁ (days)", "Closer to TCA than this, there is no time left for more tracking."
        ),
        "t2_days": Label("T₂ (days)", "Further from TCA than this, it is too early to decide."),
        "area0": Label(
            "A₀ (decades)",
            "The evidence counts as uncertain when the area between Pl and Bel reaches this.",
        ),
        "pl0": Label(
            "Pl₀",
            "The plausibility of Pc ≥ Pc₀ that counts as support. "
            "0 stands for the paper's choice, the mass of one focal element.",
        ),
        "pc_floor": Label("Pc floor", "The area between the curves is measured down to this Pc."),
        "cnes_red": Label("CNES red", "The scaled Pc of a high-interest event in CNES's practice."),
        "cnes_orange": Label(
            "CNES orange", "The scaled Pc of an interest event in CNES's practice."
        ),
        "cnes_miss_m": Label(
            "CNES miss distance (m)", "A smaller miss distance calls for caution."
        ),
        "cnes_radial_m": Label(
            "CNES radial distance (m)", "A smaller radial distance calls for caution."
        ),
        "cnes_alert_days": Label(
            "CNES alert time (days)", "Further from TCA, an event is studied but raises no alert."
        ),
    },
    BurnModel: {
        "magnitude_error": Label(
            "Magnitude error (1σ)",
            "The error in the size of a burn, as a fraction of its Δv: 0.02 is 2%.",
        ),
        "pointing_error_deg": Label(
            "Pointing error (1σ, degrees)",
            "The error in the direction of a burn, about each axis across the thrust.",
        ),
        "acceleration_mps2": Label(
            "Acceleration (m/s²)",
            "Thrust over mass. 0 makes each burn an impulse. Otherwise a burn lasts "
            "Δv / acceleration, and its direction turns with the RTN frame.",
        ),
    },
    ForceModel: {
        "degree": Label("Gravity degree", f"Of EGM2008, up to {MAX_DEGREE}. 0 is a point mass."),
        "order": Label("Gravity order", "At most the degree. 0 keeps the zonal terms alone."),
        "sun": Label("Sun", "The Sun's gravity."),
        "moon": Label("Moon", "The Moon's gravity."),
        "drag": Label("Drag", "NRLMSISE-00 with the space weather set here."),
        "radiation_pressure": Label("Radiation pressure", "Sunlight, with the Earth's shadow."),
        "f107_sfu": Label("F10.7 (sfu)", "The day's solar flux, 60 to 400."),
        "f107_mean_sfu": Label("Mean F10.7 (sfu)", "The 81-day mean solar flux, 60 to 300."),
        "ap": Label("Ap", "The daily geomagnetic index, 0 to 300."),
    },
}
