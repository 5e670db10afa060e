"""Sorting rows into groups that one kernel call can take, and assembling each."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

import numpy as np

from fibre.assembly import ANY_AXIS, Assembly, assemble
from fibre.model import Model
from fibre.specimen import Specimen
from materials.arrays import AnyArray
from materials.errors import CfstError
from solvers.collecting import Collector
from solvers.planning import Plan
from solvers.settings import Settings
from solvers.traces import reach_of

# Keeps a group's mesh and law tables to some tens of megabytes.
_MOST_CELLS = 400_000
_MOST_ROWS = 2_000


def assembly_for(plans: list[Plan], model: Model, settings: Settings) -> Assembly:
    """The plans are alike, as `assembled_groups` sorts them."""
    first = plans[0]
    if isinstance(first.row, Specimen):
        specimens = cast(list[Specimen], [plan.row for plan in plans])
        return assemble(specimens, model, first.resolving, settings.mesh, reach_of(settings), first.degrees)
    from fibre.polygon_mesh import assemble_section

    assembly = assemble_section(
        first.row.section, first.degrees, first.resolving, settings.mesh, reach_of(settings)
    )
    return assembly._replace(bow=np.array([(first.row.L or 0.0) * first.row.K / 1000]))


def assembled_groups(
    plans: Mapping[int, Plan], model: Model, settings: Settings, collector: Collector
) -> Iterator[tuple[AnyArray, list[Plan], Assembly, AnyArray]]:
    """Each group's row numbers, plans, assembly and mask of sound laws. Failures go to the collector."""
    groups: dict[Any, list[int]] = {}
    for i, (row, solver, resolving, _, _, degrees, _) in plans.items():
        key = (
            (row.shape, row.filled, row.pinned, solver, resolving, degrees)
            if isinstance(row, Specimen)
            else i
        )
        groups.setdefault(key, []).append(i)
    for numbers in groups.values():
        first = plans[numbers[0]]
        cells = settings.mesh ** (2 if first.resolving == ANY_AXIS else 1)
        size = max(min(_MOST_CELLS // cells, _MOST_ROWS), 1)
        for start in range(0, len(numbers), size):
            rows = np.array(numbers[start : start + size])
            members = [plans[i] for i in numbers[start : start + size]]
            if not isinstance(first.row, Specimen):
                collector.cases["model"][rows] = "the section's own laws"
            try:
                assembly = assembly_for(members, model, settings)
            except CfstError as error:
                collector.fail(rows, error)
                continue
            collector.cases["depth_used"][rows] = [plan.depth for plan in members]
            yield rows, members, assembly, collector.add_notes(rows, assembly.notes)
