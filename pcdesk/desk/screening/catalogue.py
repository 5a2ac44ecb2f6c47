"""The newest element set of each object in some files."""

from dataclasses import dataclass, field

from pcdesk.formats.elements.element_set import ElementSet
from pcdesk.formats.elements.flight import NoEphemeris
from pcdesk.formats.files import Source
from pcdesk.formats.read import read_source
from pcdesk.store.problems import FileProblem


@dataclass(slots=True)
class Catalogue:
    sets: dict[str, tuple[str, ElementSet]] = field(default_factory=dict)  # with the file's name
    problems: list[FileProblem] = field(default_factory=list)
    _read: set[str] = field(default_factory=set)

    def add(self, source: Source) -> None:
        """A file that is here already costs nothing."""
        if source.sha256 in self._read:
            return
        self._read.add(source.sha256)
        contents = read_source(source)
        errors = (error for error in contents.errors if not isinstance(error, NoEphemeris))
        self.problems += map(FileProblem.of, errors)
        for elements in contents.element_sets:
            known = self.sets.get(elements.designator)
            if known is None or known[1].epoch < elements.epoch:
                self.sets[elements.designator] = source.name, elements
