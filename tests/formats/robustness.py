"""What must hold for any bytes at all: shared by the property tests and the fuzzer."""

import re
from contextlib import suppress

import numpy as np

from pcdesk.engine.caveat import Caveat
from pcdesk.formats.cdm.write import to_kvn
from pcdesk.formats.errors import InputError, Refusal
from pcdesk.formats.files import unpack
from pcdesk.formats.kelvins import parse_kelvins
from pcdesk.formats.mesh import parse_vertices
from pcdesk.formats.oem import kvn as oem_kvn
from pcdesk.formats.read import read_message, read_source
from pcdesk.formats.text import decode


def check_any_input(data):
    for source in unpack("input", data):
        if not isinstance(source, InputError):
            _check_source(source)
    with suppress(Refusal):
        assert np.isfinite(parse_vertices(data)).all()


def _check_source(source):
    contents = read_source(source)
    assert contents.kind == "unknown" or all(error.line for error in contents.errors)
    check_caveats(contents)
    for message in contents.messages:
        assert read_message(message.raw).digest == message.digest
        to_kvn(message).encode()
        if message.conjunction:
            _check_bodies(message.conjunction.primary, message.conjunction.secondary)
    if contents.orbit:
        _check_bodies(contents.orbit.body)
    if contents.attitude:
        assert np.allclose(np.linalg.norm(contents.attitude.quaternions, axis=1), 1)
    for segment in contents.ephemeris.segments if contents.ephemeris else ():
        assert np.isfinite(segment.states).all()
        assert np.isfinite(segment.covs).all()
        assert (np.diff(segment.times) > 0).all()
        assert (np.diff(segment.cov_times) > 0).all()
    if contents.kind == "oem":
        check_scanner_agrees(decode(source.data)[0])
    if contents.kind == "kelvins":
        with suppress(Refusal):
            for rows in parse_kelvins(decode(source.data)[0]).values():
                _check_bodies(*(row.conjunction.secondary for row in rows))
                _check_codes(*rows)


def check_caveats(contents):
    """Every caveat has a code, and those of a radius are doubts."""
    _check_codes(*contents.messages, contents.ephemeris, contents.orbit, contents.attitude)
    for message in contents.messages:
        radii = message.combined_radius, message.primary.radius, message.secondary.radius
        _check_codes(*radii)
        assert all(caveat.doubt for radius in filter(None, radii) for caveat in radius.caveats)


def _check_codes(*results):
    for result in filter(None, results):
        for caveat in result.caveats:
            assert isinstance(caveat, Caveat)
            assert re.fullmatch(r"[a-z]+(-[a-z]+)+", caveat.code)
            assert isinstance(caveat.doubt, bool)


def _check_bodies(*bodies):
    for body in bodies:
        assert np.isfinite(body.state).all()
        assert body.cov is None or np.isfinite(body.cov).all()


def check_scanner_agrees(text):
    """The compiled scanner changes neither the numbers nor the refusal."""

    def outcome(scan_from_chars):
        try:
            return oem_kvn.parse(text, scan_from_chars)
        except Refusal as refusal:
            return refusal.args

    slow, fast = outcome(len(text) + 1), outcome(0)
    if isinstance(slow, tuple) or isinstance(fast, tuple):
        assert slow == fast
        return
    assert slow.caveats == fast.caveats
    for expected, scanned in zip(slow.segments, fast.segments, strict=True):
        assert np.array_equal(expected.times, scanned.times)
        assert np.array_equal(expected.cov_times, scanned.cov_times)
        for a, b in ((expected.states, scanned.states), (expected.covs, scanned.covs)):
            assert np.abs(a - b).max(initial=0) <= 1e-14 * np.abs(a).max(initial=0)
