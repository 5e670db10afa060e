"""The same analyses in OpenSeesPy. Each builds its model, takes POINTS steps and returns the peak."""

import math
import os

import openseespy.opensees as ops

from benchmarks.workload import POINTS, PeerPart
from cfst_fibre.specimens.specimen import Specimen


def _new_model(parts: list[PeerPart]) -> None:
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, part in enumerate(parts, 1):
        ops.uniaxialMaterial(
            "ElasticMultiLinear", tag, 0.0, "-strain", *part.strain.tolist(), "-stress", *part.stress.tolist()
        )
    ops.section("Fiber", 1)
    for tag, part in enumerate(parts, 1):
        for y, area in zip(part.y.tolist(), part.area.tolist(), strict=True):
            ops.fiber(y, 0.0, area, tag)


def _new_pattern(tag: int) -> None:
    ops.timeSeries("Linear", tag)
    ops.pattern("Plain", tag, tag)


def _analysis(tolerance: float, *integrator: object) -> None:
    ops.wipeAnalysis()
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormUnbalance", tolerance, 50)
    ops.algorithm("Newton")
    ops.integrator(*integrator)
    ops.analysis("Static")


def _follow(node: int, freedom: int, end: float, pattern: int, tolerance: float) -> float:
    """The greatest load factor. A run that loses convergence stops there, which only flatters its time."""
    _analysis(tolerance, "DisplacementControl", node, freedom, end / POINTS)
    curve = []
    while len(curve) < POINTS and ops.analyze(1) == 0:
        curve.append((ops.getLoadFactor(pattern), ops.nodeDisp(node, freedom)))
    return max(curve)[0]


def member(s: Specimen, parts: list[PeerPart], deflection: float, elements: int = 8) -> float:
    """Corotational displacement-based elements with 3 Gauss points and a bow of L/1000; kN."""
    assert s.L is not None
    _new_model(parts)
    for i in range(elements + 1):
        ops.node(i, s.L / 1000 * math.sin(math.pi * i / elements), s.L * i / elements)
    ops.fix(0, 1, 1, 0)
    ops.fix(elements, 1, 0, 0)
    ops.geomTransf("Corotational", 1)
    ops.beamIntegration("Legendre", 1, 1, 3)
    for i in range(elements):
        ops.element("dispBeamColumn", i, i, i + 1, 1, 1)
    top, bottom, _, _ = s.eccentricities
    _new_pattern(1)
    ops.load(elements, 0.0, -1e3, 1e3 * top)
    ops.load(0, 0.0, 0.0, -1e3 * bottom)
    return _follow(elements // 2, 1, deflection, 1, 1e-6 * s.As * s.fy * s.D)


def _section_element(parts: list[PeerPart], turns: bool) -> None:
    _new_model(parts)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, int(not turns))
    ops.element("zeroLengthSection", 1, 1, 2, 1)


def stub(s: Specimen, parts: list[PeerPart]) -> float:
    """To strain 0.02; kN."""
    _section_element(parts, turns=False)
    _new_pattern(1)
    ops.load(2, -1e3, 0.0, 0.0)
    return _follow(2, 1, -0.02, 1, 1e-6 * s.As * s.fy)


def moment_curvature(s: Specimen, parts: list[PeerPart], N: float, curvature: float) -> float:
    """Under N in kN; kN·m."""
    _section_element(parts, turns=True)
    tolerance = 1e-6 * s.As * s.fy
    _new_pattern(1)
    ops.load(2, -1e3 * N, 0.0, 0.0)
    _analysis(tolerance, "LoadControl", 0.2)
    ops.analyze(5)
    ops.loadConst("-time", 0.0)
    _new_pattern(2)
    ops.load(2, 0.0, 0.0, 1e6)
    return _follow(2, 3, curvature, 2, tolerance)
