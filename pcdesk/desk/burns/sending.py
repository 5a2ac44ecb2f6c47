"""Writes a burn's file. The adopted burn remembers its name, to know its screening results by."""

from pcdesk.desk.burns.export import BurnExport
from pcdesk.desk.burns.export_request import Exported, ExportRequest
from pcdesk.desk.burns.life import note_export
from pcdesk.desk.burns.plan import BurnStudy
from pcdesk.desk.burns.study import BurnPlanner
from pcdesk.engine.errors import UnusableValue
from pcdesk.formats.output import write_file
from pcdesk.store.database import Database


def write_burn(
    database: Database, planner: BurnPlanner, study: BurnStudy | None, request: ExportRequest
) -> Exported:
    """A trial comes with its `study`. The adopted burn is worked out on the latest orbit."""
    adopted = planner.assessment.event.burn if request.adopted else None
    if adopted is not None:
        study = planner.of_adopted(adopted)
    if study is None or study.outcome is None:
        raise UnusableValue("There is no burn to export.")
    export = BurnExport(
        database,
        planner,
        study,
        request.frame,
        request.tracss,
        request.catalogue_number,
        adopted.id if adopted else "",
    )
    path = request.path / export.sds_name() if request.for_sds else request.path
    text, caveats = export.file(request.kind)
    write_file(path, text.encode())
    if adopted is not None and request.kind != "opm":
        caveats += tuple(note_export(database, planner.assessment, path.name))
    return Exported(path, caveats)
