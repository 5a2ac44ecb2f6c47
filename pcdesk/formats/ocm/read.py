"""Reads an OCM as an ephemeris, through the OEM's builder and with all of its checks."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pcdesk.engine.caveat import Caveat, distinct
from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.errors import Refusal, quoted
from pcdesk.formats.ocm import kvn, xml
from pcdesk.formats.ocm.burns import read_burns
from pcdesk.formats.ocm.covariance import add_covariances
from pcdesk.formats.ocm.draft import Draft, Section
from pcdesk.formats.ocm.physical import read_mass_kg, read_radius
from pcdesk.formats.ocm.trajectory import segment_draft
from pcdesk.formats.oem import edges
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import TIME
from pcdesk.formats.oem.kvn import SCAN_FROM_CHARS
from pcdesk.formats.syntax.kvn_lines import comment
from pcdesk.formats.syntax.xml_elements import xml_fields

_VERSION = re.compile(r"^[ \t]*CCSDS_([A-Z]{3})_VERS[ \t]*=", re.M | re.I)
_ROOT = re.compile(r"<(?:[\w.-]++:)?(ocm|cdm|oem|opm|aem|omm)[\s>]", re.I)
_ROOT_BELOW_TEXT = re.compile(r"^[ \t]*<ocm\s[^<>]*CCSDS_", re.M)
_VERSIONS = ("3.0", "3", "502.0-B-3")  # TraCSS's own examples have the last
# Where one of these is absent, its default decides how the numbers are read.
_DECISIVE = {
    "META": ("TIME_SYSTEM",),
    "TRAJ": ("TRAJ_REF_FRAME", "TRAJ_TYPE"),
    "COV": ("COV_REF_FRAME", "COV_TYPE", "COV_ORDERING"),
}
_LIKE_DECISIVE = re.compile(r"(?:FRAME|(?<!OBJECT_)TYPE|ORDER(?:ING)?|TIME_?(?:SYSTEM|SCALE))\Z")


def recognises(head: str) -> bool:
    if version := _VERSION.search(head):
        return version[1].upper() == "OCM"
    if head.startswith("<") or _ROOT_BELOW_TEXT.search(head):
        return {root.lower() for root in _ROOT.findall(head)} == {"ocm"}
    return False


def parse(text: str, name: str, scan_from_chars: int = SCAN_FROM_CHARS) -> Ephemeris:
    caveats: list[Caveat] = []
    if version := _VERSION.search(text):
        ocm = kvn.read_draft(text, version.start(), scan=len(text) >= scan_from_chars)
        for number, line in enumerate(text[: version.start()].split("\n"), 1):
            if not edges.is_prose(line):
                raise Refusal(number, f"this line above the OCM looks like data: {quoted(line)}")
            if line.strip() and comment(line) is None and not caveats:
                caveats.append(edges.left_out("above", number, line))
    else:
        if other := next((r for r in _ROOT.finditer(text) if r[1].lower() != "ocm"), None):
            number = text.count("\n", 0, other.start()) + 1
            raise Refusal(number, "a second message begins: give each its own file")
        ocm = xml.read_draft(xml_fields(text, "ocm"))
    return _ephemeris(ocm, caveats)


def _ephemeris(ocm: Draft, caveats: list[Caveat]) -> Ephemeris:
    meta, sections = ocm.only("META"), sorted(ocm.every("TRAJ"), key=lambda each: each.is_trial)
    if not sections:
        cause = "this OCM has no trajectory (TRAJ block), or is cut short: ask for one that has"
        raise Refusal(meta.line, cause)
    caveats += *_keyword_caveats(ocm), *_trial_caveats(sections)
    trajectories = [(section, segment_draft(section, ocm, caveats)) for section in sections]
    if stop := meta.stated("STOP_TIME"):
        _, last = max(trajectories, key=lambda each: each[0].table()[:, TIME].max())
        last.meta.put("STOP_TIME", stop, "", meta.lines["STOP_TIME"])
    add_covariances(ocm, trajectories, caveats)
    ephemeris = build(ocm.header, [draft for _, draft in trajectories], caveats, first_holds=True)
    mass_kg, radius = read_mass_kg(ocm, caveats), read_radius(ocm, caveats)
    burns = read_burns(ocm, mass_kg, caveats)
    operational = any(each.choice("TRAJ_BASIS", "") == "OPERATIONAL" for each in sections)
    if any(burn.trial for burn in burns) and not (operational or sections[-1].is_trial):
        text = "The trajectory is taken to hold a trial burn (CANDIDATE), which may not be flown."
        caveats.append(Caveat("trajectory-trial", text, doubt=True))
    return replace(
        ephemeris,
        mass_kg=mass_kg,
        radius_m=radius.metres if radius else None,
        radius_source=radius.source if radius else "",
        radius_caveats=radius.caveats if radius else (),
        burns=burns,
        caveats=distinct(caveats),
    )


def _keyword_caveats(ocm: Draft) -> Iterator[Caveat]:
    version = ocm.header.values.get("CCSDS_OCM_VERS", _VERSIONS[0])
    if version.upper() not in _VERSIONS:
        text = f"The OCM's version is {quoted(version)}; it is read as version 3.0."
        yield Caveat("version-unknown", text)
    for kind, decisive in _DECISIVE.items():
        for section in ocm.every(kind):
            for key in filter(_LIKE_DECISIVE.search, section.values):
                if key not in decisive:
                    text = f"{key} on line {section.lines[key]} is no keyword of {section.title}"
                    defaulted = not section.values.keys() >= set(decisive)
                    text += ", so a default may stand in for it." if defaulted else "."
                    yield Caveat("keyword-unknown", text, doubt=defaulted)


def _trial_caveats(sections: list[Section]) -> Iterator[Caveat]:
    if trials := [section for section in sections if section.is_trial]:
        what = "The trajectory"
        if len(trials) < len(sections):
            what += f" from line {trials[0].line}"
        text = f"{what} is a trial (CANDIDATE): the object may fly another path, with another risk."
        yield Caveat("trajectory-trial", text, doubt=True)
