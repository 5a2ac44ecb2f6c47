"""What the forms call each setting, and the help that they give for it."""

from typing import NamedTuple

from pcdesk.desk.policy.settings import ObjectSettings, Settings
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.maneuver.plan import BurnModel
from pcdesk.engine.orbit.forces.model import MAX_DEGREE, ForceModel
from pcdesk.formats.ocm.contact import Contact


class Label(NamedTuple):
    text: str
    help: str  # the form adds the default
    choices: tuple[str, ...] = ()  # for a setting that is one of a few words
    unset: str = "not set"  # what None means, where there is no general setting to follow


_FOR_TRACSS = "TraCSS wants it in every OCM."

LABELS: dict[type, dict[str, Label]] = {
    ObjectSettings: {
        "radius_m": Label(
            "Own radius (m)",
            "The radius of a sphere around the whole object. Added to the other object's, it "
            "gives the hard-body radius.",
            unset="as the files say",
        ),
        "mass_kg": Label(
            "Mass (kg)",
            "It gives the consequence of a collision, and is written in the files of an exported "
            "burn. It changes no level and no action.",
            unset="as the files say",
        ),
        "red": Label(
            "Red from Pc",
            "This object's events are red from this Pc. Where it is the secondary, this counts "
            "only if it is lower than the primary's.",
        ),
        "yellow": Label(
            "Yellow from Pc",
            "This object's events are yellow from this Pc. Where it is the secondary, this "
            "counts only if it is lower than the primary's.",
        ),
        "deadline_h": Label(
            "Decide by (h before TCA)",
            "How long before TCA this object's events must be decided. Where it is the "
            "secondary, this can only bring the deadline forward.",
        ),
        "planning_lead_h": Label(
            "Planning lead (h)",
            "How long this satellite needs from a decision to ignition, with screening and uplink.",
        ),
        "can_manoeuvre": Label(
            "Can manoeuvre",
            "A red event of a satellite that cannot manoeuvre says Coordinate, and offers no "
            "burn. If the messages do not say, your satellite is taken to be able to.",
            unset="as the messages say",
        ),
    },
    Contact: {
        "originator": Label("Originator", f"The organisation that sends your OCMs. {_FOR_TRACSS}"),
        "phone": Label("Phone", f"The number at which others can reach you. {_FOR_TRACSS}"),
        "email": Label("E-mail", f"The address at which others can write to you. {_FOR_TRACSS}"),
        "address": Label("Postal address", f"The originator's address, on one line. {_FOR_TRACSS}"),
        "operator": Label("Operator", f"The organisation that flies the satellites. {_FOR_TRACSS}"),
        "owner": Label("Owner", f"The organisation that owns the satellites. {_FOR_TRACSS}"),
        "country": Label("Country", f"The owner's country. {_FOR_TRACSS}"),
    },
    Settings: {
        "red": Label(
            "Red from Pc",
            "From this Pc an event is red, and calls for a burn. It is also the threshold of the "
            "evidence classes. Each satellite can have its own.",
        ),
        "yellow": Label(
            "Yellow from Pc",
            "From this Pc an event is yellow, and is to be monitored. Below it, the event is "
            "green. Each satellite can have its own.",
        ),
        "default_hbr_m": Label(
            "Default radius (m)",
            "The combined hard-body radius when neither you nor the message give one. Pc grows "
            "with its square.",
        ),
        "deadline_h": Label(
            "Decide by (h before TCA)",
            "How long before TCA an event must be decided. This sets its deadline, and so its "
            "place in the list. Each satellite can have its own.",
        ),
        "planning_lead_h": Label(
            "Planning lead (h)",
            "The time from a decision to ignition, with screening and uplink. No burn is offered "
            "sooner. Each satellite can have its own.",
        ),
        "window_min": Label(
            "Same event within (min)", "Messages on one pair with TCAs this close are one event."
        ),
        "shared_drag": Label(
            "Show Pc with shared drag error",
            "Also show the Pc corrected for the drag error that both objects share, where a "
            "message has the terms. It never sets the level.",
        ),
        "class_orders_burn": Label(
            "Let the class order a burn",
            "The evidence class alone can order a burn: class 0, 1 or 2 then counts as red, "
            "whatever the last Pc. Expect more burns, since one early red message can be enough.",
        ),
    },
    EvidenceParameters: {
        "delta": Label(
            "Band risk δ",
            "The chance that the true distribution of the messages lies outside the DKW bands. "
            "A smaller value widens the bands, and so the range of Pc that counts as plausible.",
        ),
        "cuts": Label(
            "α-cuts",
            "How finely the range of the messages is divided. More cuts take longer: k cuts give "
            "(k + 1)⁵ focal elements, which is 243 for 2, and 32,768 for 7.",
        ),
        "weighted": Label(
            "Weigh by covariance trend",
            "Give a message more weight as the covariance shrinks toward TCA.",
        ),
        "pbox": Label(
            "P-box",
            "How the spread of the messages is bounded. "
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
            "Narrowing level",
            "When the factors are narrowed, one is dropped if the test's p-value is below this.",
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
            "CNES miss distance (m)",
            "In CNES's practice, a smaller miss distance calls for caution.",
        ),
        "cnes_radial_m": Label(
            "CNES radial distance (m)",
            "In CNES's practice, a smaller radial distance calls for caution.",
        ),
        "cnes_alert_days": Label(
            "CNES alert time (days)",
            "In CNES's practice, an event further from TCA is only studied. This does not change "
            "pcdesk's own alerts.",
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
        "degree": Label(
            "Gravity degree",
            f"How much detail of the Earth's gravity (EGM2008) is used, up to {MAX_DEGREE}. "
            "More is slower, and 0 is a point mass.",
        ),
        "order": Label(
            "Gravity order",
            "How much of gravity's change with longitude is used. It is at most the degree, and "
            "0 keeps the zonal terms alone.",
        ),
        "sun": Label("Sun", "Include the pull of the Sun, which matters most in high orbits."),
        "moon": Label("Moon", "Include the pull of the Moon, which matters most in high orbits."),
        "drag": Label(
            "Drag", "Include the drag of the air, by NRLMSISE-00 with the space weather set here."
        ),
        "radiation_pressure": Label(
            "Radiation pressure", "Include the push of sunlight, allowing for the Earth's shadow."
        ),
        "f107_sfu": Label(
            "F10.7 (sfu)", "The day's solar flux, 60 to 400. A higher flux gives more drag."
        ),
        "f107_mean_sfu": Label(
            "Mean F10.7 (sfu)",
            "The 81-day mean solar flux, 60 to 300. A higher flux gives more drag.",
        ),
        "ap": Label(
            "Ap", "The daily geomagnetic index, 0 to 300. A storm raises it, and the drag."
        ),
    },
}
