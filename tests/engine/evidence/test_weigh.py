import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcdesk.engine.evidence.classify import classify
from pcdesk.engine.evidence.focal_elements import all_intervals
from pcdesk.engine.evidence.parameters import Criteria, EvidenceParameters
from pcdesk.engine.evidence.pbox import band_half_width
from pcdesk.engine.evidence.results import EventMessage
from pcdesk.engine.evidence.sequence import plane_sequence, usable_pass
from pcdesk.engine.evidence.weigh import weigh_evidence
from pcdesk.engine.plane.probability import plane_pc
from pcdesk.formats.read import read_cdm
from tests.engine.evidence.samples import codes, sample, steady, with_secondary_cov
from tests.reference import DATA, needs_data, rows

PAPER = EvidenceParameters()
LEVELS = np.logspace(-40.0, 0.0, 161)
messages = st.lists(
    st.builds(
        sample,
        st.floats(0.0, 7.0),
        st.tuples(st.floats(-500.0, 500.0), st.floats(-5e3, 5e3)),
        st.tuples(st.floats(1.0, 300.0), st.floats(3.0, 3e4)),
        st.floats(-0.999, 0.999),
    ),
    min_size=1,
    max_size=12,
)
parameters = st.builds(
    EvidenceParameters,
    cuts=st.integers(1, 3),
    delta=st.floats(0.01, 0.99),
    weighted=st.booleans(),
    pbox=st.sampled_from(["gaussian", "steps"]),
)


@needs_data
@pytest.mark.parametrize("row", rows("sequences/expected.csv"), ids=lambda row: row["folder"])
def test_reference_sequences_get_their_class(row):
    read = [read_cdm(path)[0] for path in (DATA / "sequences" / row["folder"]).glob("*.cdm")]
    samples = [EventMessage(m.tca - m.created, m.conjunction, m.secondary.orbit_key) for m in read]
    for pbox, weighted in itertools.product(("gaussian", "steps"), (True, False)):
        evidence = weigh_evidence(samples, 10.0, EvidenceParameters(pbox=pbox, weighted=weighted))
        classification = classify(evidence, min(s.time_to_tca_s for s in samples), Criteria())
        assert classification.dst_class == int(row["dst_class"])


@given(messages, parameters)
def test_belief_is_below_plausibility_and_both_fall(samples, chosen):
    evidence = weigh_evidence(samples, 10.0, chosen)
    belief, plausibility = evidence.belief(LEVELS), evidence.plausibility(LEVELS)
    assert np.all((belief >= 0.0) & (belief <= plausibility) & (plausibility <= 1.0))
    assert np.all(np.diff([belief, plausibility]) <= 0.0)
    assert evidence.mass.sum() == pytest.approx(1.0)
    assert evidence.weights.sum() == pytest.approx(1.0)
    assert evidence.belief(0.0) == 1.0
    assert evidence.plausibility(LEVELS[120]) == plausibility[120]
    for message, weight, around in zip(
        samples, evidence.weights, evidence.message_greatest, strict=True
    ):
        assert not weight or around >= plane_pc(message.conjunction, 10.0).pc * (1.0 - 1e-9)


@given(messages, st.randoms())
def test_the_order_of_the_messages_does_not_matter(samples, random):
    shuffled = random.sample(samples, len(samples))
    first, second = weigh_evidence(samples, 10.0, PAPER), weigh_evidence(shuffled, 10.0, PAPER)
    assert np.array_equal([first.least, first.greatest], [second.least, second.greatest])
    assert first.caveats == second.caveats
    assert not first.uncertain  # what weakens the evidence is never a doubt about the Pc


def test_the_area_is_the_integral_between_the_curves():
    evidence = weigh_evidence(steady(8, (200.0, 100.0)), 10.0, PAPER)
    decades = np.linspace(-30.0, 0.0, 30001)
    gap = evidence.plausibility(10.0**decades) - evidence.belief(10.0**decades)
    assert evidence.area(1e-30) == pytest.approx(np.trapezoid(gap, decades), abs=2e-3)


def test_only_elements_that_hold_a_message_share_the_mass():
    samples = steady(15)
    evidence = weigh_evidence(samples, 10.0, PAPER)
    points = plane_sequence(samples, [usable_pass(each, 10.0) for each in samples]).points
    intervals = all_intervals(points, evidence.weights, band_half_width(15, 0.5), True, 2)
    boxes = np.array(list(itertools.product(*intervals)))[:, None]
    held = ((boxes[..., 0] <= points) & (points <= boxes[..., 1])).all(axis=2).any(axis=1).sum()
    assert held < evidence.element_count == 243
    assert evidence.mass == pytest.approx(np.full(held, 1.0 / held), rel=1e-6, abs=0)


def test_one_message_gives_its_own_pc_and_is_provisional():
    only = sample(1.0, (20.0, 60.0), rho=0.4)
    evidence = weigh_evidence([only], 10.0, PAPER)
    pc = plane_pc(only.conjunction, 10.0).pc
    assert [*evidence.least, *evidence.greatest] == pytest.approx([pc, pc], rel=1e-9, abs=0)
    assert evidence.provisional
    assert codes(evidence) == ["class-provisional"]


@pytest.mark.parametrize(("step_m", "key"), [(0.0, None), (1.0, "same")])
def test_repeats_count_once_and_the_newest_stays(step_m, key):
    samples = [sample(days, (20.0 + days * step_m, 60.0), key=key) for days in (3.0, 1.0, 2.0)]
    evidence = weigh_evidence(samples, 10.0, PAPER)
    assert evidence.weights.tolist() == [0.0, 1.0, 0.0]
    assert (evidence.sample_count, evidence.provisional) == (1, True)
    assert "2 messages with the same orbit" in evidence.warnings[1]


def test_a_message_without_a_covariance_is_left_out_with_a_warning():
    blind = with_secondary_cov(sample(0.5, (0.0, 0.0)), None)
    assert weigh_evidence([blind], 10.0, PAPER) is None
    assert weigh_evidence([], 10.0, PAPER) is None
    evidence = weigh_evidence([blind, *steady(4)], 10.0, PAPER)
    assert evidence.weights[0] == 0.0
    assert evidence.warnings[0].endswith("including the newest.")


def test_an_indefinite_covariance_is_repaired_with_a_warning():
    broken = with_secondary_cov(sample(0.5, (9.0, 9.0)), np.diag([1e4, -1e6, 1e4, 0, 0, 0]))
    evidence = weigh_evidence([broken, *steady(4)], 10.0, PAPER)
    assert np.isfinite([evidence.least, evidence.greatest]).all()
    assert codes(evidence)[0] == "covariance-repaired"


def test_a_jump_and_turning_axes_are_reported():
    assert weigh_evidence(steady(5), 10.0, PAPER).warnings == ()
    (jump,) = weigh_evidence([*steady(5), sample(0.5, (600.0, 60.0))], 10.0, PAPER).warnings
    assert "jumped by 10σ in the message 0.5 days before TCA" in jump
    turned = sample(0.5, (20.0, 60.0), angle_deg=130.0)
    assert "turn by 20°" in weigh_evidence([*steady(5), turned], 10.0, PAPER).warnings[0]


def test_an_early_dangerous_message_carries_the_plausibility():
    evidence = weigh_evidence([sample(5.0, (5.0, 5.0)), *steady(9, (900.0, 0.0))], 10.0, PAPER)
    assert evidence.plausibility(1e-4) > 0.0
    assert evidence.message_greatest[0] >= 1e-4
