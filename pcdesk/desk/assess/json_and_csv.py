"""Assessments and caveats under the released JSON keys, and the same as CSV."""

import codecs
import csv
import io
import json
from collections.abc import Iterable, Sequence
from typing import Any

from pcdesk.desk.assess.action import verdict_on
from pcdesk.desk.assess.assessment import Assessment
from pcdesk.desk.assess.event_caveats import event_caveats
from pcdesk.desk.assess.next_step import burn_summary, burn_warnings
from pcdesk.desk.assess.recommendation import recommendation
from pcdesk.desk.assess.reopening import is_open
from pcdesk.desk.assess.wording import headline, reason
from pcdesk.desk.pc.consequence import Consequence
from pcdesk.desk.policy.levels import Level
from pcdesk.desk.policy.texts import iso_time
from pcdesk.engine.caveat import Caveat
from pcdesk.formats.writing.plain_text import one_line


def caveat_keys(caveats: Sequence[Caveat]) -> dict[str, Any]:
    """The three keys that every JSON object with caveats has."""
    return {
        "warnings": [caveat.text for caveat in caveats],
        "caveats": [{"code": c.code, "text": c.text, "doubt": c.doubt} for c in caveats],
        "uncertain": any(caveat.doubt for caveat in caveats),
    }


def event_record(assessment: Assessment) -> dict[str, Any]:
    result, results = assessment.pc_result, assessment.results
    classification = assessment.classification
    return {
        "event": assessment.id,
        "primary": results.primary.designator,
        "secondary": results.secondary.designator,
        "primary_name": results.primary.name,
        "secondary_name": results.secondary.name,
        "tca": iso_time(assessment.tca),
        "time_to_tca_s": assessment.time_to_tca_s,
        "past": assessment.past,
        "cdm_count": assessment.event.message_count,
        "pc": result.pc,
        "method": result.method and result.method.value,
        "level": assessment.level.value,
        "dst_class": assessment.dst_class,
        "recommendation": recommendation(assessment),
        "plausibility": classification and classification.plausibility,
        "belief": classification and classification.belief,
        "area": classification and classification.area,
        "scaled_pc": assessment.scaled and assessment.scaled.pc,
        "pc_reported": result.pc_reported,
        "hbr_m": result.radius and result.radius.metres,
        "hbr_source": result.radius and result.radius.source,
        "miss_distance_m": result.miss_distance_m,
        "status": assessment.status.value,
        "verdict": " ".join(
            filter(None, (headline(assessment), reason(assessment), result.provider_note()))
        ),
        "series": _series_records(assessment),
        **caveat_keys(event_caveats(assessment)),
        "open": is_open(assessment),
        "pair_pc": assessment.pair_pc,
        "action": verdict_on(assessment).action.value,
        "reason": reason(assessment),
        "deadline": iso_time(assessment.deadline),
        "miss_rtn_m": result.miss_rtn_m and list(result.miss_rtn_m),
        "burn": burn_record(assessment),
        "consequence": consequence_record(assessment.collision.consequence()),
    }


def consequence_record(consequence: Consequence | None) -> dict[str, Any] | None:
    if consequence is None:
        return None
    likely = consequence.secondary_mass_range_kg
    return {
        "mass_kg": consequence.mass_kg,
        "mass_source": consequence.mass_source,
        "secondary_mass_kg": consequence.secondary_mass_kg,
        "secondary_mass_range_kg": likely and list(likely),
        "secondary_mass_source": consequence.secondary_mass_source,
        "catastrophic_share": consequence.catastrophic_share,
        "fragments": consequence.fragments,
        **caveat_keys(consequence.caveats),
    }


def burn_record(assessment: Assessment) -> dict[str, Any] | None:
    """The satellite's adopted burn, as it bears on this event."""
    adopted, standing, test = (
        assessment.event.burn,
        assessment.standing,
        assessment.results.after_burn,
    )
    if adopted is None or standing is None:
        return None
    screened = next(
        (each.pc_after for each in standing.screened if each.event == assessment.id), None
    )
    levels = [each.level_after for each in standing.screened]
    counts = {level.value: levels.count(level) for level in Level}
    return {
        "id": adopted.id,
        "state": adopted.state.value,
        "time": iso_time(adopted.burn.time),
        "dv_rtn_mps": list(adopted.burn.dv_rtn_mps),
        "pc_after": screened if test is None else test.pc,
        "standing": standing.word,
        "screening": counts if levels or standing.nothing_found else None,
        "flags": burn_warnings(assessment),
    }


def _series_records(assessment: Assessment) -> list[dict[str, Any]]:
    rows = [
        (each.label, each.current, each is assessment.series, each.message_count, each.pc_result)
        for each in assessment.results.series
    ]
    if not rows:  # scripts rely on one row, even for an event that has no series
        label = "all" if assessment.results.failed else "two ephemerides"
        rows = [(label, True, True, assessment.event.message_count, assessment.pc_result)]
    return [
        {
            "label": label,
            "current": current,
            "sets_level": sets_level,
            "cdm_count": count,
            "tca": iso_time(result.tca),
            "pc": result.pc,
            "method": result.method and result.method.value,
        }
        for label, current, sets_level, count, result in rows
    ]


def events_csv(assessments: Iterable[Assessment]) -> bytes:
    rows = list(map(csv_line, assessments))
    return csv_file(rows[0][0] if rows else [], (line for _, line in rows))


def csv_file(columns: Sequence[str], lines: Iterable[bytes]) -> bytes:
    """The table as UTF-8, with the mark that spreadsheets look for."""
    return b"".join([codecs.BOM_UTF8, _written(columns) if columns else b"", *lines])


def csv_line(assessment: Assessment) -> tuple[list[str], bytes]:
    """The names of the columns, and the event's line."""
    record = event_record(assessment)
    del record["series"]
    record["warnings"] = " ".join(record["warnings"])
    record["caveats"] = " ".join(caveat["code"] for caveat in record["caveats"])
    record["miss_rtn_m"] = " ".join(map(str, record["miss_rtn_m"] or ()))
    record["burn"] = burn_summary(assessment)
    record["consequence"] = record["consequence"] and json.dumps(record["consequence"])
    return list(record), _written(map(_inert, record.values()))


def _written(cells: Iterable[object]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue().encode()


def _inert(cell: object) -> object:
    """Text is kept to one line, and a spreadsheet must not run it as a formula."""
    if not isinstance(cell, str):
        return cell
    text = one_line(cell)
    return f"'{text}" if text.lstrip()[:1] in tuple("=+-@") else text
