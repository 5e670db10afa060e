"""What cfst solved for a specimen, restated for OpenSees, with each way in which the two will differ."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cfst.output.opensees.section import MOST_POINTS, TOLERANCE, FibreSection, fibre_section, has_own_loops
from cfst.store.case import Case
from cfst_common.arrays import Array
from cfst_common.errors import NotCoveredError
from cfst_common.units import Units
from cfst_fibre.models.model import Model
from cfst_fibre.sections.assembly import sections_of
from cfst_fibre.sections.cross_sections import CrossSections, Loading
from cfst_fibre.sections.meshing import Fineness
from cfst_fibre.specimens.batch import Batch
from cfst_fibre.specimens.member import Member
from cfst_materials.steel.elastic_plastic import ELASTIC_PLASTIC
from cfst_solvers.lateral.traces import Span
from cfst_solvers.settings import Settings
from cfst_solvers.setups import lateral
from cfst_solvers.setups.planning import MEMBER, Plan
from cfst_solvers.setups.tracing import loads_of, member_bows
from cfst_solvers.stepping.turning_points import reverses
from cfst_solvers.traces import PATH_REACH, reach_of

# A grid of cells this fine has some 500 fibres, and loses 0.25 % of the core's bending stiffness.
CELLS_ACROSS = 20
_FIRST_LOAD = 0.01  # of a column's capacity

_LOOPED_LAWS = 'steel "menegotto-pinto" and concrete "kent-park"'
_NO_MEMORY = "The laws are tabulated as nonlinear elastic materials, so a fibre unloads back along its law."
_NOT_FOR_CYCLES = f"They do not suit cyclic or dynamic analysis; for that, use {_LOOPED_LAWS}."
_SOFTENING = (
    "Once a section softens, cfst spreads that over a hinge length, while OpenSees confines it to one "
    "element. From there on the curves differ, and this one depends on the elements and may end early."
)
_LARGE_ROTATIONS = "OpenSees allows for large rotations and for the column's shortening, and cfst does not."
_HINGED = (
    "cfst forms a hinge once the moment levels off, even if it rises again later; OpenSees does not. "
    "If the most strained section softens, the script runs again with that section standing for cfst's hinge "
    "length from the start, and saves that curve. Its peak can differ from cfst's by some 3 %, and the "
    "energy of its loops by some 6 %. It ends early if the load falls very steeply."
)
_ROUNDED_KNEE = "Steel02 rounds the first yield of elastic-plastic steel, which is sharp in cfst."


@dataclass
class Problem:
    """`kind` names the template, and `values` fills it, in the script's units."""

    kind: str
    section: FibreSection
    values: dict[str, Any] = field(default_factory=dict)
    peak: float = np.nan  # cfst's, in kN, for the very problem that the script states
    differences: list[str] = field(default_factory=list)


@dataclass
class Restating:
    """One solved specimen. `mesh` is the user's, if one was given."""

    specimen: Member
    result: Case
    plans: list[Plan]  # one for a column, and none for a beam or a cantilever
    model: Model
    settings: Settings
    mesh: int | None
    units: Units

    def __post_init__(self) -> None:
        if self.specimen.preload:
            raise NotCoveredError(
                "a preload cannot be exported, since OpenSees cannot add concrete to a loaded section"
            )
        self.sections: CrossSections = sections_of(Batch.of([self.specimen]), self.model)
        self.differences: list[str] = []

    def test(self) -> Problem:
        """The whole test."""
        return {"stub": self._stub, "lateral": self._lateral}.get(self.result["solver"], self._column)()

    def section_alone(self) -> Problem:
        """In the section's own axes, for use in any model."""
        if self.result["solver"] == lateral.KIND:
            loading = lateral.law_loading(self.sections, self.model, self.settings)
        else:
            loading = self.plans[0].loading(self.sections)
        section = self._section(loading, Fineness.CELLS, PATH_REACH, loops=True)
        if section.materials[0].points.size:
            self.differences.append(f"{_NO_MEMORY} {_NOT_FOR_CYCLES}")
        return Problem("section", section, differences=self.differences)

    def _section(
        self,
        loading: Loading,
        fineness: Fineness,
        reach: float,
        *,
        degrees: Array | None = None,
        loops: bool = False,
        cycled: bool = False,
    ) -> FibreSection:
        """`loops` takes OpenSees's own hysteretic materials where they match; `cycled` insists on them."""
        laws = self.sections.laws(self.model, reach, loading)
        for law in laws.parts:
            if law.memory.memory.always:
                raise NotCoveredError(f"the law {law.name!r} cannot be exported: OpenSees lacks its memory")
        looped = (loops or cycled) and has_own_loops(laws)
        if cycled and not looped:
            raise NotCoveredError(
                f"cycles cannot be exported with model {laws.model_name}, since no OpenSees material has "
                f"cfst's loops round a tabulated law; use {_LOOPED_LAWS} (Steel02 and Concrete01), "
                "with carbon steel and neither local buckling nor residual stress"
            )
        if looped and any(law.source is ELASTIC_PLASTIC for law in laws.parts):
            self.differences.append(_ROUNDED_KNEE)
        section = fibre_section(
            self.sections,
            laws,
            self.model,
            fineness=fineness,
            density=self.mesh or (CELLS_ACROSS if fineness is Fineness.CELLS else Settings.mesh),
            degrees=np.zeros(1) if degrees is None else degrees,
            reach=reach,
            looped=looped,
            units=self.units,
        )
        self.differences += [
            f"Many releases of OpenSees hold only {MOST_POINTS} points of a law. With those, the law of the "
            f"{material.part} is missed by up to {material.misfit_text}, in place of {100 * TOLERANCE:g} %."
            for material in section.materials
            if material.misfit > TOLERANCE
        ]
        return section

    def _length(self, mm: Any) -> float:
        return self.units.outward(np.asarray(mm).item(), "mm")

    def _spring(self, kNm: Array) -> float:
        """In the script's force and length."""
        return self._length(1e3 * kNm) * self.units.outward(1e3, "MPa") * self._length(1.0) ** 2

    def _stub(self) -> Problem:
        settings, path = self.settings, np.array(self.settings.strains)
        section = self._section(
            self.plans[0].loading(self.sections),
            Fineness.STRIPS,
            PATH_REACH if path.size else reach_of(settings),
            cycled=bool(path.size) and reverses(path),
        )
        values = {
            "path": path.tolist() or sorted({settings.strain_limit, settings.max_strain or 0} - {0}),
            "limit": np.abs(path).max() if path.size else settings.strain_limit,
        }
        return Problem("stub", section, values, self.result["N_max"], self.differences)

    def _column(self) -> Problem:
        plan, peak = self.plans[0], self.result["N_max"]
        loading, spatial = plan.loading(self.sections), bool(plan.biaxial[0])
        laws = self.sections.laws(self.model, reach_of(self.settings), loading)
        if laws.unloading:
            raise NotCoveredError(
                "a column with unloading cannot be exported, since no OpenSees material unloads elastically "
                "from a tabulated law as cfst does; turn unloading off"
            )
        fineness = Fineness.CELLS if spatial else Fineness.STRIPS
        section = self._section(loading, fineness, reach_of(self.settings), degrees=plan.degrees)
        if self.result["solver"] == "sine":
            as_member = plan.changed(solver=MEMBER)
            peak = loads_of(self.sections, as_member, self.model, self.settings).capacity.item()
            self.differences.append(
                f"cfst's sine solver assumes the deflected shape, and gives "
                f"{self.units.text(self.result['N_max'], 'kN')}. This script assumes none, like cfst's "
                f"member solver, which gives {self.units.text(peak, 'kN')}."
            )
        if self.result["K"] != 1:
            self.differences.append("As in cfst, the column is a pinned one of the effective length K L.")
        self.differences += [_LARGE_ROTATIONS, _SOFTENING]
        assert laws.bow is not None
        axes = 2 if spatial else 1
        pairs = {
            "e_top": (plan.e_top, plan.e_lateral_top),
            "e_bottom": (plan.e_bottom, plan.e_lateral_bottom),
            "bow": member_bows(plan.bow(laws.bow), plan.L),
        }
        values: dict[str, Any] = {
            name: [self._length(part.round(9)) for part in pair[:axes]] for name, pair in pairs.items()
        }
        values |= {
            "spatial": spatial,
            "L": self._length(plan.L),
            "degrees": plan.degrees.item() % 360,
            "buckling": self.result["buckling"],
            "spring_top": self._spring(plan.spring_top),
            "spring_bottom": self._spring(plan.spring_bottom),
            "first_load": self.units.outward(_FIRST_LOAD * self.result["N_max"], "kN"),
            "limit": self.settings.strain_limit,
            "stop_fraction": self.settings.stop_fraction,
        }
        return Problem("column", section, values, peak, self.differences)

    def _lateral(self) -> Problem:
        s, result = self.sections.batch, self.result
        if lateral.spans_of(s)[0] is Span.DOUBLE_CURVATURE:
            raise NotCoveredError(
                "a cantilever with a restrained top cannot be exported; export its lower half"
            )
        drifts = lateral.drifts_of(s)[0]
        loading = lateral.law_loading(self.sections, self.model, self.settings)
        section = self._section(
            loading, Fineness.STRIPS, PATH_REACH, loops=True, cycled=reverses(np.array(drifts))
        )
        if section.materials[0].points.size:
            self.differences.append(
                f"{_NO_MEMORY} In cfst it unloads elastically, which matters more as the held load grows."
            )
        bow = np.array([result["bow_used"]])
        given = lateral.lateral_loading(self.sections, [drifts], loading.depth, bow, self.settings)
        beam, hinge = s.setup[0] == "beam", given.hinge_length.item() / 2
        arm = result["L"] / 2 if beam else result["L"]
        # The hinge's element is four times as long as the hinge, and takes no load along its length.
        if result["shear_span"] < (1 - 1e-6) * arm or arm < 4.2 * hinge:
            hinge = 0.0
        self.differences.append(_HINGED if hinge else _SOFTENING)
        values = {
            "beam": beam,
            "L": self._length(s.L),
            "shear_span": self._length(given.shear_span),
            "depth": self._length(loading.depth),
            "hinge": self._length(hinge),
            "held": self.units.outward(result["N_held_used"], "kN"),
            "bow": self._length(given.bow),
            "spring": self._spring(given.spring),
            "path": list(drifts),
            "step": min(2e-4, max(map(abs, drifts)) / 100),
        }
        return Problem("lateral", section, values, result["H_max"], self.differences)
