"""The report that notebooks/report.ipynb steps through: a method for each section."""

from collections.abc import Callable
from functools import cached_property

from . import pictures, tables
from .answer import answer
from .document import Document
from .page import Section
from .study import Study


class Report(Document):
    @cached_property
    def study(self) -> Study:
        """The work starts with the first section, so that a wrong parameter or folder is refused at once."""
        return Study(self.analysis, self.conditions, self.measurements, self.kij)

    def _filled(self, section: Section, *steps: Callable[[Section, Study], None]) -> Section:
        for step in steps:
            step(section, self.study)
        return section

    def answer(self) -> Section:
        return self._filled(self.section("The answer", "answer"), answer)

    def composition(self) -> Section:
        return self._filled(super().composition(), tables.assumptions)

    def properties(self) -> Section:
        return self._filled(self.section("Properties at the operating point"), tables.properties)

    def ranking(self) -> Section:
        return self._filled(self.section("The models ranked"), tables.winners, tables.rankings)

    def maps(self) -> Section:
        return self._filled(self.section("Where the errors are"), pictures.maps)

    def envelope(self) -> Section:
        return self._filled(self.section("Phase behaviour"), pictures.envelopes, tables.phase_behaviour)

    def isotherms(self) -> Section:
        return self._filled(self.section("Isotherms"), pictures.isotherms)

    def save(self, folder: str) -> None:
        self.write(folder, "which equation of state to trust")
