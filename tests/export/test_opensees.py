"""Exported scripts agree with cfst, refuse what OpenSees cannot do, and hold users' text as comments."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

import cfst

ROUND = cfst.Specimen(shape="circular", D=200, t=5, fy=355, fc=40)
SQUARE = cfst.Specimen(shape="square", D=200, t=4, fy=355, fc=60)
BARS = SQUARE.replace(bars=8, bar_diameter=16, bar_cover=20, fy_bar=500)
DEEP = cfst.Specimen(shape="rectangular", D=300, B=150, t=8, fy=355, fc=40)
PUSHED = ROUND.replace(setup="cantilever", L=1500, axial_ratio=0.2)
LOOPED = cfst.get_model("han").replace(steel="menegotto-pinto", concrete="kent-park")
CASES = {
    "stub": ROUND,
    "stub with bars": BARS,
    "column with bars": BARS.replace(L=4000, e=30),
    "restrained column": ROUND.replace(L=5000, e=40, e_bottom=-10, end_top=2000, end_bottom="fixed"),
    "column whose axis lengthens": ROUND.replace(L=2000, e=400),
    "column that is nearly a beam": ROUND.replace(L=3000, e=1e5),
    "large opposite eccentricities": SQUARE.replace(L=2000, e=600, e_bottom=-600),
    "weak axis": DEEP.replace(L=4000),
    "cantilever": PUSHED.replace(end_bottom=8000, drifts=-0.03),
    "beam": ROUND.replace(setup="beam", L=2400, shear_span=800, drifts=0.02),
}
AWKWARD = "a\"\"\"'''\nraise SystemExit\r\x00\x1a\u2028\ud800 [exit 3] $x {{ 7*7 }} } # coding: utf-7 钢管 \\"
needs_tcl = pytest.mark.skipif(not shutil.which("tclsh"), reason="tclsh is not installed")


def peak_of(specimen, model):
    """From the solver that, like OpenSees, assumes no deflected shape."""
    if specimen.setup != "column":
        return cfst.simulate(specimen, model=model).H_max
    return cfst.simulate(specimen, model=model, solver="member" if specimen.L else "auto").N_max


@pytest.mark.parametrize("model", ["calibrated", "han"])
@pytest.mark.parametrize("name", CASES)
def test_the_peak_agrees_within_one_per_cent(name, model, run):
    script = cfst.to_opensees(CASES[name], "test.py", model=model)
    expected = peak_of(CASES[name], model)
    assert run(script.path)["peak"] == pytest.approx(expected, rel=0.01)
    assert script.peak == pytest.approx(expected, rel=1e-3)


def test_a_column_that_buckles_sideways(run):
    column = DEEP.replace(L=6000, e=90)
    cfst.to_opensees(column, "test.py", model="han", stop_fraction=0.98)
    peak = run("test.py")["peak"]
    assert peak == pytest.approx(cfst.simulate(column, model="han").N_max, rel=0.01)
    assert peak < 0.9 * peak_of(column.replace(braced=True), "han")


def test_an_unsymmetric_section_of_polygons(run):
    outline = shapely.box(0, 0, 360, 160) | shapely.box(0, 0, 160, 300)
    core = outline.buffer(-6, join_style="mitre")
    steel, concrete = cfst.Law.elastic_plastic(fy=355), cfst.Law.unconfined(fc=40)
    regions = [cfst.Region(outline - core, steel), cfst.Region(core, concrete)]
    column = cfst.Column(section=cfst.Section(regions, [cfst.Bar(80, 80, 25, steel)]), L=5000, e=40)
    cfst.to_opensees(column, "test.py", stop_fraction=0.98)
    assert run("test.py")["peak"] == pytest.approx(cfst.simulate(column).N_max, rel=0.01)


def test_a_softening_cantilever_is_followed_down_its_falling_branch(run):
    pushed = DEEP.replace(setup="cantilever", L=2400, axial_ratio=0.4, braced=True)
    cfst.to_opensees(pushed, "test.py", model="han")
    names, ours = run("test.py"), cfst.simulate(pushed, model="han")
    assert names["peak"] == pytest.approx(ours.H_max, rel=0.01)
    assert names["curve"][-1] == pytest.approx((120, ours.H[-1]), abs=0.02 * ours.H_max)
    assert ours.H[-1] < 0.5 * ours.H_max


def test_cycles_of_a_cantilever_and_of_a_stub(run):
    cycled = PUSHED.replace(drifts="0.01 -0.01 0.02 -0.02 0")
    # With level concrete the section never softens, so the two programs solve the same problem.
    level = LOOPED.replace(parameters={"residual_share": 1.0})
    cfst.to_opensees(cycled, "test.py", model=level)
    ours, (x, H) = cfst.simulate(cycled, model=level), np.transpose(run("test.py")["curve"])
    assert np.trapezoid(H, x) == pytest.approx(np.trapezoid(ours.H, ours.displacement), rel=0.01)
    assert np.abs(H).max() == pytest.approx(ours.H_max, rel=0.01)
    path = [0.004, -0.002, 0.008, 0.003]
    cfst.to_opensees(ROUND, "stub.py", model=LOOPED, strains=path)
    ours = cfst.simulate(ROUND, model=LOOPED, strains=path)
    assert run("stub.py")["curve"][-1] == pytest.approx((0.003, ours.N[-1]), rel=0.01)


@pytest.mark.parametrize("name", ["stub", "restrained column", "cantilever"])
def test_us_units_give_the_same_peak_in_kips(name, run):
    peaks = [
        run(cfst.to_opensees(CASES[name], f"{units}.py", model="han", units=units).path)["peak"]
        for units in ("si", "us")
    ]
    assert peaks[1] * 4.448222 == pytest.approx(peaks[0], rel=1e-3)


def test_a_script_runs_on_its_own_and_saves_its_curve(ops, folder):
    cfst.to_opensees(ROUND.replace(id=AWKWARD), "it's 钢.py", model="han")
    printed = subprocess.run(
        [sys.executable, "it's 钢.py"], capture_output=True, text=True, check=True
    ).stdout
    saved = pd.read_csv("it's 钢-opensees.csv")["N (kN)"].max()
    assert saved == pytest.approx(peak_of(ROUND, "han"), rel=0.002) and f"{saved:.6g} kN" in printed


@pytest.mark.parametrize(
    ("specimen", "options", "steps"),
    [
        (ROUND, {}, 50),
        (CASES["column with bars"], {}, 0),
        (CASES["column with bars"], {}, 10),
        (PUSHED, {}, 30),
        (PUSHED.replace(drifts="0.01x3"), {"model": LOOPED}, 250),
    ],
)
def test_a_script_that_stops_short_says_so_and_fails(specimen, options, steps, ops):
    cfst.to_opensees(specimen, "test.py", **options)
    failing = f"""
import runpy, openseespy.opensees as ops
analyze, wipe, calls = ops.analyze, ops.wipe, []
ops.analyze = lambda count: -3 if calls.append(1) or len(calls) > {steps} else analyze(count)
ops.wipe = lambda: calls.clear() or wipe()
runpy.run_path("test.py", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", failing], capture_output=True, text=True)
    assert done.returncode == 1 and "NO RESULT" in done.stderr and "Peak load" not in done.stdout
    assert len(pd.read_csv("test-opensees.csv")) <= steps + 1


def listed(path, name):
    tree = ast.parse(Path(path).read_bytes())
    return next(
        ast.literal_eval(n.value) for n in tree.body if isinstance(n, ast.Assign) and n.targets[0].id == name
    )


def test_the_listed_fibres_and_laws_have_the_closed_form_properties():
    cfst.to_opensees(SQUARE.replace(L=3000, e=20), "test.py", model=LOOPED)
    steel, core = (np.array(rows) for rows in listed("test.py", "FIBRES").values())
    assert (steel[:, 1].sum(), core[:, 1].sum()) == pytest.approx((200**2 - 192**2, 192**2), rel=1e-6)
    assert steel[:, 0] ** 2 @ steel[:, 1] == pytest.approx((200**4 - 192**4) / 12, rel=1e-3)
    concrete = np.transpose(listed("test.py", "LAWS")[2])
    assert np.interp([-0.5, -0.002, -0.001, 0.001], *concrete) == pytest.approx([-12, -60, -45, 0], rel=1e-3)
    assert (listed("test.py", "E_TOP"), listed("test.py", "BOW")) == (20, 3)


def stated_and_found_misfits(path, laws):
    """In per cent. The miss is a share of the stress, or of a tenth of the greatest stress."""
    stated = re.findall(r"points are within (\S+) %", Path(path).read_text("utf-8"))
    strain = np.concatenate([np.linspace(-0.25, 0.025, 20_001), np.linspace(-0.005, 0.005, 20_001)])
    for limit, points, law in zip(stated, listed(path, "LAWS").values(), laws, strict=True):
        assert len(points) <= 64 and (np.diff(np.transpose(points)[0]) > 0).all()
        exact = law(strain)
        miss = np.abs(-np.interp(-strain, *np.transpose(points)) - exact)
        yield float(limit), 100 * (miss / np.maximum(np.abs(exact), 0.1 * np.abs(exact).max())).max()


@pytest.mark.parametrize("model", ["calibrated", "han", "sakino"])
@pytest.mark.parametrize(
    "tube", [ROUND, SQUARE.replace(t=2, fc=110), ROUND.replace(steel_type="stainless", fu=650)]
)
def test_every_law_fits_64_points_within_its_stated_misfit(tube, model):
    script, laws = cfst.to_opensees(tube, "test.py", model=model), cfst.laws(tube, model=model)
    misfits = list(stated_and_found_misfits("test.py", (laws.steel, laws.concrete)))
    assert all(found <= stated <= 0.2 for stated, found in misfits)
    assert sum("64 points" in text for text in script.differences) == sum(s > 0.1 for s, _ in misfits)


@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_measured_law_states_its_larger_misfit(seed):
    strain = np.linspace(0, 0.02, 301)[1:]
    stress = 40 * np.tanh(strain / 0.001) * np.random.default_rng(seed).uniform(0.97, 1.03, 300)
    model = cfst.get_model("han").replace(concrete=(strain, stress))
    script = cfst.to_opensees(ROUND, "test.py", model=model)
    laws = cfst.laws(ROUND, model=model).steel, lambda e: np.interp(e, np.r_[0, strain], np.r_[0, stress])
    _, (stated, found) = stated_and_found_misfits("test.py", laws)
    assert 0.9 * stated < found <= stated < 6.2  # no chord can miss by more than the band of noise
    assert any(f"missed by up to {stated:g} %" in text for text in script.differences)


def with_text(specimen, text):
    def concrete(strain, specimen):
        return specimen.fc * np.clip(strain / 0.002, 0, 1)

    concrete.__name__ = text
    model = cfst.get_model("han").replace(name=text, concrete=concrete)
    return {"specimen": specimen.replace(id=text, source=text, unmodelled=text), "model": model}


@pytest.mark.parametrize("name", ["stub", "column with bars", "cantilever"])
def test_users_text_changes_no_python_code(name):
    trees = []
    for text in ("plain", AWKWARD * 5):
        cfst.to_opensees(path="test.py", overwrite=True, **with_text(CASES[name], text))
        trees.append(ast.parse(Path("test.py").read_bytes()))
    assert ast.dump(trees[0]) == ast.dump(trees[1])
    assert "钢管" in Path("test.py").read_text(encoding="utf-8")
    imported = {node.names[0].name for node in ast.walk(trees[0]) if isinstance(node, ast.Import)}
    assert imported == {"math", "os", "openseespy.opensees"}


def tcl_commands(path):
    """What tclsh passes to OpenSees's three commands, with the file pasted inside a pair of braces."""
    recorder = """
        proc uniaxialMaterial args {puts "uniaxialMaterial $args"}
        proc fiber args {puts "fiber $args"}
        proc section args {puts "section [lrange $args 0 end-1]"; uplevel [lindex $args end]}
        set firstMaterialTag 11
    """
    Path("record.tcl").write_text(f"{recorder}\nif 1 {{\n{Path(path).read_text(encoding='ascii')}}}\n")
    lines = subprocess.run(["tclsh", "record.tcl"], capture_output=True, text=True, check=True).stdout
    return [
        [word if word.lstrip("-")[0].isalpha() else ast.literal_eval(word) for word in line.split()]
        for line in lines.splitlines()
    ]


@needs_tcl
def test_users_text_changes_no_tcl_command():
    found = []
    for text in ("plain", AWKWARD * 5):
        cfst.to_opensees(path="test.tcl", overwrite=True, **with_text(BARS, text))
        found.append(tcl_commands("test.tcl"))
    assert found[0] == found[1]
    assert sum(c[3] for c in found[0] if c[0] == "fiber") == pytest.approx(200**2, rel=1e-6)


@needs_tcl
@pytest.mark.parametrize("model", ["han", LOOPED], ids=["tabulated", "looped"])
@pytest.mark.parametrize(("freedom", "angle"), [(6, 0), (5, 90)])
def test_the_tcl_section_bends_as_cfst_does_about_both_axes(model, freedom, angle, ops):
    cfst.to_opensees(DEEP, "test.tcl", model=model)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for name, *arguments in tcl_commands("test.tcl"):
        getattr(ops, name)(*arguments)
    for node, free in ((1, ()), (2, (1, freedom))):
        ops.node(node, 0.0, 0.0, 0.0)
        ops.fix(node, *(int(way not in free) for way in range(1, 7)))
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, *(1e6 * (way == freedom) for way in range(1, 7)))
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1.0, 50)
    ops.integrator("DisplacementControl", 2, freedom, 1e-6)
    ops.analysis("Static", "-noWarnings")
    assert ops.analyze(50) == 0
    ours = cfst.moment_curvature(DEEP, model=model, angle=angle)
    assert ops.getLoadFactor(1) == pytest.approx(np.interp(5e-5, ours.curvature, ours.M), rel=0.01)


@pytest.mark.skipif(not shutil.which("OpenSees"), reason="the OpenSees program is not on the PATH")
@pytest.mark.parametrize("model", ["calibrated", LOOPED], ids=["tabulated", "looped"])
@pytest.mark.parametrize(
    ("space", "held", "free", "moment", "angle"),
    [
        ("-ndm 2 -ndf 3", "1 1 1", "0 1 0", "0 0 1e6", 0),
        ("-ndm 3 -ndf 6", "1 1 1 1 1 1", "0 1 1 1 0 1", "0 0 0 0 1e6 0", 90),
    ],
    ids=["plane", "space"],
)
def test_opensees_itself_runs_the_tcl(model, space, held, free, moment, angle):
    cfst.to_opensees(DEEP.replace(id=AWKWARD), "section.tcl", model=model)
    origin = "0 " * int(space.split()[1])
    Path("bend.tcl").write_text(f"""
        model basic {space}
        set sectionTag 7
        source section.tcl
        node 1 {origin}; fix 1 {held}
        node 2 {origin}; fix 2 {free}
        element zeroLengthSection 1 1 2 7
        pattern Plain 1 Linear {{load 2 {moment}}}
        system BandGeneral; numberer Plain; constraints Plain; algorithm Newton
        test NormUnbalance 1.0 50
        integrator DisplacementControl 2 {moment.split().index("1e6") + 1} 1e-6
        analysis Static
        if {{[analyze 50] == 0}} {{puts "moment [getLoadFactor 1]"}}
    """)
    done = subprocess.run(["OpenSees", "bend.tcl"], capture_output=True, text=True, check=True)
    (found,) = re.findall(r"moment +(\S+)", done.stdout + done.stderr)
    ours = cfst.moment_curvature(DEEP, model=model, angle=angle)
    assert float(found) == pytest.approx(np.interp(5e-5, ours.curvature, ours.M), rel=0.01)


@pytest.mark.parametrize(
    ("specimen", "options", "words"),
    [
        (ROUND.replace(preload=200), {}, "preload"),
        (PUSHED.replace(drifts="0.01x1"), {}, "menegotto-pinto"),
        (PUSHED.replace(drifts="0.01x1"), {"model": LOOPED.replace(residual_stress=0.2)}, "cycles"),
        (ROUND, {"strains": "0.004 0"}, "cycles"),
        (ROUND.replace(L=3000), {"model": LOOPED.replace(unloading=True)}, "unloading"),
        (ROUND.replace(L=3000), {"solver": "sine"}, "sine"),
    ],
)
def test_what_opensees_cannot_reproduce_is_refused(specimen, options, words, folder):
    with pytest.raises(cfst.CfstError, match=words):
        cfst.to_opensees(specimen, "test.py", **options)
    assert not list(folder.iterdir())


def test_the_command_takes_one_row_states_the_differences_and_replaces_nothing(command):
    Path("tests.csv").write_text(
        "id,shape,D,t,fy,fc,L\nA,circular,200,5,355,40,3000\nB,circular,200,150,355,40,\n"
    )
    assert "--id" in command("opensees", "tests.csv", "-o", "A.py").output
    assert "no row" in command("opensees", "tests.csv", "--id", "C", "-o", "A.py").output
    assert command("opensees", "tests.csv", "--id", "B", "-o", "A.py").exit_code == 2
    arguments = ("opensees", "tests.csv", "--id", "A", "-o", "A.py")
    assert "sine solver" in command(*arguments).output and "sine solver" in Path("A.py").read_text("utf-8")
    assert listed("A.py", "L") == 3000
    assert "already exists" in command(*arguments).output
    Path("law.py").write_text("steel = 'han'\n")
    assert "is the input" in command(*arguments[:-1], "law.py", "--model", "law.py", "--overwrite").output
