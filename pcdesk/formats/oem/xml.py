"""OEMs in XML."""

from collections.abc import Iterable, Iterator

from pcdesk.engine.ephemeris.table import Ephemeris
from pcdesk.formats.conventions import ORBIT_COV_KEYS, ORBIT_COV_UNITS, STATE_KEYS, STATE_UNITS
from pcdesk.formats.errors import Refusal
from pcdesk.formats.oem.build import build
from pcdesk.formats.oem.draft import SegmentDraft, frame_code
from pcdesk.formats.syntax.fields import Block, Field

_TITLES = {
    "<METADATA": "the metadata",
    "<STATEVECTOR": "this state",
    "<COVARIANCEMATRIX": "this covariance",
}


def parse(fields: Iterable[Field]) -> Ephemeris:
    blocks = _blocks(fields)
    _, header = next(blocks)
    drafts: list[SegmentDraft] = []
    for element, block in blocks:
        if element == "<METADATA":
            drafts.append(SegmentDraft(block))
            continue
        if not drafts:
            raise Refusal(block.line, f"{block.title} comes before any metadata")
        draft = drafts[-1]
        record = [block.time("EPOCH", draft.scale), block.line]
        if element == "<STATEVECTOR":
            draft.states.extend(record + block.numbers(STATE_KEYS, STATE_UNITS))
        else:
            frame_line = block.lines.get("COV_REF_FRAME", block.line)
            record.append(frame_code(block.values.get("COV_REF_FRAME", ""), frame_line))
            draft.covs.extend(record + block.numbers(ORBIT_COV_KEYS, ORBIT_COV_UNITS))
    return build(header, drafts, [])


def _blocks(fields: Iterable[Field]) -> Iterator[tuple[str, Block]]:
    element, block = "", Block("the header", 1)
    for key, value, unit, line in fields:
        if key in _TITLES:
            yield element, block
            element, block = key, Block(_TITLES[key], line)
        elif key != "COMMENT":
            block.put(key, value, unit, line)
    yield element, block
