"""An exported OpenSees script."""

from dataclasses import dataclass
from pathlib import Path

from cfst.results.tabular import Printable
from cfst_common.sheet import Sheet
from cfst_common.units import Units


@dataclass(frozen=True, repr=False)
class Script(Printable):
    """What `to_opensees` wrote.

    Attributes:
        path: the file.
        kind: "stub", "column" or "lateral" for a whole test, or "section" for Tcl.
        peak: the peak load in kN that cfst finds for the problem in the script; NaN for Tcl.
        differences: each way in which OpenSees will differ from cfst.
        warnings: cfst's own warnings about the specimen.

    Examples:
        >>> tube = cfst.Specimen(shape="circular", D=140, t=4, fy=355, fc=40)
        >>> cfst.to_opensees(tube, "tube.py", model="han").kind
        'stub'
    """

    path: Path
    kind: str
    peak: float
    differences: tuple[str, ...]
    warnings: tuple[str, ...]

    def _printout(self, units: Units, max_rows: int) -> list[Sheet]:
        notes = [*(f"Note: {d}" for d in self.differences), *(f"Warning: {w}" for w in self.warnings)]
        return [Sheet(title=f"Wrote {self.path}", notes=notes)]
