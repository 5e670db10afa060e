"""Remakes tests/data/opensees-cases.csv: `python -m tests.mechanics.opensees_cases`.

It needs OpenSeesPy, which the tests do not. Neither its mesh nor its laws come from cfst.
"""

import csv
import math
import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openseespy.opensees as ops

from . import formulas

TABLE = Path(__file__).parent.parent / "data" / "opensees-cases.csv"
RESULTS = ("N_max", "shortening_peak", "N_at_um", "M_at_curvature", "M_lateral_at_curvature")
STEEL, CONCRETE = 1, 2


def case_of(row):
    numbers = {}
    for name, text in row.items():
        try:
            numbers[name] = float(text or 0)
        except ValueError:
            numbers[name] = text
    return SimpleNamespace(**numbers, Es=200_000.0)


def _materials(s):
    if s.laws == "plastic":
        ops.uniaxialMaterial("ElasticPP", STEEL, s.Es, s.fy / s.Es)
        ops.uniaxialMaterial("ElasticPPGap", CONCRETE, s.fc / 0.003, -s.fc, -1e-12, 0.0, "damage")
        return
    half = np.concatenate([np.arange(2e-5, 0.006, 2e-5), np.geomspace(0.006, 0.5, 150)])
    strains = np.concatenate([-half[::-1], [0.0], half]).tolist()
    for tag, law in ((STEEL, formulas.han_steel(s)), (CONCRETE, formulas.han_concrete(s))):
        stresses = [-law(-strain) for strain in strains]
        ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, "-strain", *strains, "-stress", *stresses)


def _section(s, spatial):
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 3 if spatial else 2, "-ndf", 6 if spatial else 3)
    _materials(s)
    ops.section("Fiber", 1, *(("-GJ", 1e15) if spatial else ()))
    y, z, t = s.D / 2, s.B / 2, s.t
    if s.shape == "circular" and spatial:
        ops.patch("circ", CONCRETE, 48, 12, 0.0, 0.0, 0.0, y - t, 0.0, 360.0)
        ops.patch("circ", STEEL, 96, 2, 0.0, 0.0, y - t, y, 0.0, 360.0)
    elif s.shape == "circular":
        # Strips, each summed from a thousand slices.
        heights = (np.arange(100_000).reshape(100, -1) + 0.5) / 100_000 * s.D - y
        outer, core = (np.sqrt(np.clip(r**2 - heights**2, 0, None)) * 2 * s.D / 100_000 for r in (y, y - t))
        for tag, slices in ((STEEL, outer - core), (CONCRETE, core)):
            for areas, levels in zip(slices, heights, strict=True):
                if areas.any():
                    ops.fiber(areas @ levels / areas.sum(), 0.0, areas.sum(), tag)
    else:
        rows, columns = (24, 24) if spatial else (80, 1)
        ops.patch("rect", CONCRETE, rows, columns, t - y, t - z, y - t, z - t)
        for low in (-y, y - t):
            ops.patch("rect", STEEL, 3, columns, low, -z, low + t, z)
        for low in (-z, z - t):
            ops.patch("rect", STEEL, rows, min(columns, 2), t - y, low, y - t, low + t)


def _pattern(tag):
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)


def _analysis(*integrator):
    ops.wipeAnalysis()
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 60)
    ops.algorithm("Newton")
    ops.integrator(*integrator)
    ops.analysis("Static")


def _build_member(s, elements):
    """Along X, with Y in the plane of D. The bow lies along the top eccentricity, the larger one."""
    spatial = bool(s.e_lateral or s.e_lateral_bottom)
    _section(s, spatial)
    angle = math.atan2(s.e_lateral, s.e)
    for i in range(elements + 1):
        # The load acts at +e, so the member bends towards −Y.
        bow = -s.L / 1000 * math.sin(math.pi * i / elements)
        ops.node(
            i, *(s.L * i / elements, bow * math.cos(angle), bow * math.sin(angle))[: 3 if spatial else 2]
        )
    ops.geomTransf("Corotational", 1, *((0.0, 0.0, 1.0) if spatial else ()))
    ops.beamIntegration("Legendre", 1, 1, 3)
    for i in range(elements):
        ops.element("dispBeamColumn", i, i, i + 1, 1, 1)
    for node, end in ((0, s.end_bottom), (elements, s.end_top)):
        held, fixed = int(node == 0), int(end == "fixed")
        ops.fix(node, *((held, 1, 1, 1, fixed, fixed) if spatial else (held, 1, fixed)))
        if not isinstance(end, str):
            ground = 1000 + node
            ops.node(ground, *ops.nodeCoord(node))
            ops.fix(ground, 1, 1, 1)
            ops.uniaxialMaterial("Elastic", ground, 1e6 * end)
            ops.element("zeroLength", ground, ground, node, "-mat", ground, "-dir", 3)
    _pattern(1)
    ends = ((elements, -1e3, s.e, s.e_lateral), (0, 1e3, s.e_bottom, s.e_lateral_bottom))
    for node, force, y, z in ends:
        ops.load(
            node, *((force, 0.0, 0.0, 0.0, force * z, -force * y) if spatial else (force, 0.0, -force * y))
        )
    return ends


def _shortening(ends):
    total = 0.0
    for node, force, y, z in ends:
        moved = ops.nodeDisp(node)
        total += force / 1e3 * (moved[0] - y * math.sin(moved[-1]) + (z * math.sin(moved[4]) if z else 0.0))
    return total


def member(s, elements=32):
    ends = _build_member(s, elements)
    middle = elements // 2
    if s.um:
        _analysis("DisplacementControl", middle, 2, -s.um / 2000)
    else:
        _analysis("DisplacementControl", elements, 1, -s.L * 4e-6)
    path = []
    while len(path) < 2000 and ops.analyze(1) == 0:
        path.append((ops.getLoadFactor(1), _shortening(ends)))
        if not s.um and path[-1][0] < 0.995 * max(path)[0]:
            break
    N_max, shortening = max(path)
    found = {"N_max": N_max, "shortening_peak": shortening, "passed_peak": path[-1][0] < N_max}
    if s.um:
        assert len(path) == 2000
        found["N_at_um"] = path[-1][0]
    return found


def bending(s):
    """The curvature is imposed in the direction `angle`, as two rotations, with N held."""
    _section(s, spatial=True)
    ops.node(1, 0.0, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1, 1, 1, 1)
    ops.fix(2, 0, 1, 1, 1, 0, 0)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    _pattern(1)
    ops.load(2, -1e3 * s.N, 0.0, 0.0, 0.0, 0.0, 0.0)
    _analysis("LoadControl", 0.1)
    assert ops.analyze(10) == 0
    ops.loadConst("-time", 0.0)
    _pattern(2)
    cos, sin = math.cos(math.radians(s.angle)), math.sin(math.radians(s.angle))
    ops.sp(2, 6, s.curvature * cos)
    ops.sp(2, 5, -s.curvature * sin)
    _analysis("LoadControl", 1 / 400)
    ops.wipeAnalysis()
    ops.constraints("Transformation")
    ops.test("NormUnbalance", 1e-3, 60)
    ops.integrator("LoadControl", 1 / 400)
    ops.analysis("Static")
    assert ops.analyze(400) == 0
    _, in_plane, other, _ = ops.eleResponse(1, "section", "force")
    lateral = -other
    return {
        "M_at_curvature": (in_plane * cos + lateral * sin) / 1e6,
        "M_lateral_at_curvature": (lateral * cos - in_plane * sin) / 1e6,
    }


if __name__ == "__main__":
    with TABLE.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        case = case_of(row)
        found = bending(case) if case.curvature else member(case)
        assert found.get("passed_peak", True), f"{case.id} stopped before its peak"
        row.update({name: f"{round(found[name], 4) + 0.0:.5g}" for name in RESULTS if name in found})
    with TABLE.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
