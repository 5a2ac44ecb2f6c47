"""Made-up element sets in each layout."""

import json

RECORD = {
    "OBJECT_NAME": "MADE UP",
    "OBJECT_ID": "2026-001A",
    "EPOCH": "2026-02-01T12:00:00.000864",
    "MEAN_MOTION": "15.12345678",
    "ECCENTRICITY": ".0012345",
    "INCLINATION": "97.4321",
    "RA_OF_ASC_NODE": "123.4567",
    "ARG_OF_PERICENTER": "45.6789",
    "MEAN_ANOMALY": "314.1592",
    "EPHEMERIS_TYPE": "0",
    "NORAD_CAT_ID": "90001",
    "BSTAR": "-.12345E-3",
    "MEAN_MOTION_DOT": "0",
}


def with_checksum(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle(number="90001", kind="0", eccentricity="0012345", name="0 MADE UP\n"):
    one = f"1 {number}U 26001A   26032.50000001  .00000000  00000+0 -12345-3 {kind}  999"
    two = f"2 {number}  97.4321 123.4567 {eccentricity}  45.6789 314.1592 15.12345678  123"
    return f"{name}{with_checksum(one)}\n{with_checksum(two)}\n"


def kvn(*records):
    bodies = ("".join(f"{key} = {value}\n" for key, value in each.items()) for each in records)
    return "".join(f"CCSDS_OMM_VERS = 2.0\n{body}" for body in bodies)


def xml(*records):
    bodies = ("".join(f"<{k}>{value}</{k}>\n" for k, value in each.items()) for each in records)
    messages = (f'<omm version="2.0"><meanElements>{body}</meanElements></omm>' for body in bodies)
    return f"<ndm>{''.join(messages)}</ndm>\n"


def as_json(*records):
    return json.dumps(records, indent=1)


def csv(*records):
    return "".join(",".join(row) + "\n" for row in (records[0], *(e.values() for e in records)))


LAYOUTS = (kvn, xml, as_json, csv)


def samples() -> list[bytes]:
    return [text.encode() for text in (tle(), *(layout(RECORD) for layout in LAYOUTS))]
