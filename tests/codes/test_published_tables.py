"""The formulas against the values that the papers print."""

import numpy as np
import pytest

import cfst


def printed_column(column):
    tests = [s for s in cfst.paper_tests() if s.extra.get(column)]
    return tests, np.array([float(s.extra[column]) for s in tests])


@pytest.mark.parametrize("method", ["sans", "ec4"])
def test_dundu_table_4(method):
    tests, printed = printed_column(f"paper_N_{method}")
    difference = 100 * (cfst.capacity(tests, method=method).N_max / printed - 1)
    assert len(tests) == 29
    off = {s.id: round(d, 1) for s, d in zip(tests, difference, strict=True) if not abs(d) <= 0.3}
    assert off == {"S2-13": -1.4, "S2-14": 2.1}


@pytest.mark.parametrize(
    ("method", "column", "tolerance"),
    [("aisc-360-10", "paper_ratio_aisc", 0.02), ("liang", "paper_ratio_liang", 0.01)],
)
def test_zhou_table_8(method, column, tolerance):
    tests, printed = printed_column(column)
    ratio = cfst.capacity(tests, method=method).N_max / [s.N_test for s in tests]
    assert len(tests) == 15
    assert ratio == pytest.approx(printed, abs=tolerance)


def test_han_section_capacity_has_the_mean_of_table_3():
    tests = [s for s in cfst.paper_tests() if s.extra.get("paper_DI_test")]
    ratio = cfst.capacity(tests, method="han").N_max / [s.N_test for s in tests]
    assert len(tests) == 20
    assert ratio.mean() == pytest.approx(0.997, abs=0.002)
    assert ratio.std() / ratio.mean() == pytest.approx(0.047, abs=0.002)


def test_closed_forms_are_the_peaks_of_their_fibre_models():
    # Sakino's steel has yielded by the time this concrete peaks; Liang's neither hardens nor softens.
    stub = cfst.Specimen(shape="circular", D=200, t=6, fy=300, fc=40)
    for name in ("liang", "sakino"):
        fibre = cfst.simulate(stub, model=name).N_max
        assert cfst.capacity(stub, method=name).N_max == pytest.approx(fibre, rel=1e-3)


INCH, KIP = 25.4, 4.4482216
KSI, KIP_FOOT = 1000 * KIP / INCH**2, KIP * 0.3048


@pytest.mark.parametrize(
    ("sizes", "stresses", "P_n", "M_n"),
    [
        ({"D": 10, "B": 6, "t": 0.349, "r": 0.698, "L": 168}, {"fc": 5, "Ec": 3900}, 490, 156),
        ({"D": 30, "B": 30, "t": 0.5, "L": 360}, {"fc": 7, "Ec": 4620}, 7140, 3230),
        ({"D": 30, "B": 30, "t": 0.25, "L": 360}, {"fc": 7, "Ec": 4620}, 4400, 1350),
    ],
)
def test_aisc_design_examples(sizes, stresses, P_n, M_n):
    fields = {name: INCH * size for name, size in sizes.items()}
    fields |= {name: KSI * stress for name, stress in (stresses | {"fy": 50, "Es": 29_000}).items()}
    found = cfst.capacity(cfst.Specimen(shape="rectangular", **fields), method="aisc-360-22")
    assert (found.N_max / KIP, found.M_max / KIP_FOOT) == pytest.approx((P_n, M_n), rel=0.01)


def test_aisc_never_gives_less_than_the_bare_tube():
    column = cfst.Specimen(shape="square", D=100, t=10, fy=355, fc=25, L=3000)
    found = cfst.capacity(column, method="aisc-360-22", factored=True)
    assert found.N_design == pytest.approx(701, abs=0.5) and found.N_design > 0.75 * found.N_max


def test_aisc_appendix_2_beam_column():
    section = cfst.Specimen(shape="square", D=300, t=8, fy=600, fc=90)
    # Fn = 512.5 MPa on 9,344 mm², and 76.5 MPa on 80,656 mm². The load is aimed at the diagram's corner.
    N = 0.1875 * 10_959
    found = cfst.capacity(section.replace(e=1000 * 1.101 * 627.9 / N), method="aisc-360-22")
    values = (found.M_max, found.values["c_p"], found.values["c_m"], found.N_max)
    assert values == pytest.approx((627.9, 0.1875, 1.101, N), rel=1e-3)


@pytest.mark.parametrize(
    ("shape", "t", "fc", "c_p", "c_m"),
    [
        ("square", 4, 40, 0.21814, 1.13524),  # c = 0.53619
        ("square", 4, 60, 0.25655, 1.30343),  # c = 0.35746
        ("circular", 4, 40, 0.34646, 1.15625),
        ("circular", 2, 60, 0.54205, 1.65907),  # c = 0.17511
    ],
)
def test_aisc_thin_walls_follow_the_polygon_of_eq_I5_1(shape, t, fc, c_p, c_m):
    section = cfst.Specimen(shape=shape, D=300, t=t, fy=386.13, fc=fc)
    alone = cfst.capacity(section, method="aisc-360-22")
    for p, m in ((c_p, c_m), ((1 + c_p) / 2, c_m / 2), (c_p / 2, (1 + c_m) / 2)):
        loaded = section.replace(e=1000 * m * alone.M_max / (p * alone.N_max))
        assert cfst.capacity(loaded, method="aisc-360-22").N_max == pytest.approx(p * alone.N_max, rel=1e-3)


EC4_TUBE = cfst.Specimen(shape="circular", D=273, t=10, fy=355, fc=30, Es=210_000, Ec=32_837)


@pytest.mark.parametrize("Ec", [32_837, None])
def test_ec4_in_double_curvature_agrees_with_other_programs(Ec):
    column = EC4_TUBE.replace(L=6000, e=150, e_bottom=-150, Ec=Ec)
    assert cfst.capacity(column, method="ec4", factored=True).N_design == pytest.approx(1486, abs=0.5)


def test_ec4_takes_the_modulus_of_a_design_strength_at_its_mean():
    given, derived = cfst.capacity(
        [EC4_TUBE.replace(L=9000, Ec=Ec) for Ec in (32_837, None)], method="ec4", factored=True
    )
    assert derived.N_design == pytest.approx(given.N_design, rel=1e-5) and derived.N_max < given.N_max


def test_ec4_agrees_with_another_program_where_the_end_moment_governs_a_short_tube():
    column = EC4_TUBE.replace(L=600, e=10, e_bottom=-10)
    assert cfst.capacity(column, method="ec4", factored=True).N_design == pytest.approx(3632, abs=2)


def test_ec4_confines_the_squash_load_and_not_the_plastic_curve():
    found = cfst.capacity(EC4_TUBE.replace(L=600, e=10), method="ec4", factored=True)
    # With equal ends, β and the bow add to N e. Confining the whole curve would give 4,030 kN.
    assert found.N_design < 3632 < EC4_TUBE.As * 0.355 + EC4_TUBE.Ac * 0.02
    # Near the squash load, the moment is that of a thin cap of steel in tension, just inside the face.
    shortfall = EC4_TUBE.As * 0.355 + EC4_TUBE.Ac * 0.02 - found.N_design
    assert 0.9 * shortfall * 131.5 == pytest.approx(found.N_design * (1.1 * 10 + 2) / 0.992, rel=0.01)


def test_gb50936_agrees_with_other_programs():
    circle = cfst.Specimen(shape="circular", D=400, t=10, fy=305, fc=19.1, fc_type="fck", L=4000)
    round_, square = cfst.capacity([circle, circle.replace(shape="square")], method="gb50936")
    found = (round_.values["xi"], round_.values["f_sc"], square.values["f_sc"])
    assert found == pytest.approx((1.725, 57.47, 49.35), rel=2e-4)
    assert cfst.capacity(circle, method="gb50936-ch6").N_max == pytest.approx(7873 * 0.8644, rel=1e-4)
    with pytest.raises(cfst.CfstError, match="bending rules are left out"):
        cfst.capacity(circle.replace(e=20), method="gb50936")


def test_cecs28_flags_long_columns_and_thick_walls():
    column = cfst.Specimen(shape="circular", D=190, t=10, fy=235, fc=40, L=3990)
    assert cfst.capacity(column, method="cecs28").warnings == [
        "D/t = 19 is below the limit of 20",
        "L/D = 21 is above the limit of 20",
    ]
