"""A case for each method and branch, worked step by step. Forces are in kN, moments in kN·m."""

import pytest

import cfst

# As 7,600, Ac 32,400, Is 45.853e6, Ic 87.48e6; As·fy 2,280, Ac·fc 1,296; cube 50, fck 33.5, ξ 2.1006.
SQUARE = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40, Ec=30_000, forming="welded")
# As 3,063.05, Ac 28,352.9, Is 14.569e6, Ic 63.971e6; As·fy 918.92, Ac·fc 1,134.11; ξ 0.96747.
CIRCLE = SQUARE.replace(shape="circular", t=5)

# For an eccentric case a load was chosen, and the eccentricity that it allows was worked out.
LOADS = {
    # Ncr 6,628.2, λ 0.73451, Φ 0.82588, χ 0.83094
    "ec4 buckling": (SQUARE, {"L": 4000}, 2971.4),
    "ec4 squash": (SQUARE, {"L": 600}, 3576.0),
    # λ 0.13572, ηa 0.81786, ηc 2.70228: 751.55 + 1,708.75
    "ec4 confined": (CIRCLE, {"L": 600}, 2460.3),
    # Neutral axis at mid-depth: N 648, Mpl,N 191.76. Ncr,eff 5,819.7, bow 13.33, β 1.1
    "ec4 single curvature": (SQUARE, {"L": 4000, "e": 203.04}, 648.0),
    # β 0.44, so the moment at the end governs: 0.9 × 191.76/648
    "ec4 double curvature": (SQUARE, {"L": 4000, "e": 266.33, "e_bottom": -266.33}, 648.0),
    # Mpl,N 245.96, αM 0.8
    "ec4 strong section": (SQUARE, {"fy": 400, "e": 303.654}, 648.0),
    # Pno 3,381.6, C3 0.9, Pe 7,113.9
    "aisc-360-05 inelastic": (SQUARE, {"L": 4000}, 2771.5),
    # Pe 790.43
    "aisc-360-05 elastic": (SQUARE, {"L": 12_000}, 693.21),
    # No reduction for a thin wall: 187.55 + 0.95 × 1,231.63
    "aisc-360-05 thin": (CIRCLE, {"t": 1}, 1357.6),
    # Pno 1,996.33, C3 0.795, Pe 2,738.5
    "aisc-360-10 inelastic": (CIRCLE, {"L": 4000}, 1471.4),
    "aisc-360-10 elastic": (SQUARE, {"L": 12_000}, 693.21),
    # D/t 100 is midway from 88.24 to 111.76, C2 0.8875: 422.98 + 1,071.10
    "aisc-360-10 non-compact circle": (CIRCLE, {"t": 2, "fy": 340}, 1494.1),
    # Fcr 274.81: 171.80 + 862.14
    "aisc-360-10 slender circle": (CIRCLE, {"t": 1}, 1033.9),
    # C3 0.7425, Pe 2,676.3
    "aisc-360-16 inelastic": (CIRCLE, {"L": 4000}, 1461.0),
    # b/t 48 between 45.2 and 60, C2 0.84463: 1,568 + 1,245.46
    "aisc-360-16 non-compact box": (SQUARE, {"t": 4, "fy": 500}, 2813.5),
    # b/t 78, Fcr 295.86: 584.32 + 1,064.7
    "aisc-360-16 slender box": (SQUARE, {"t": 2.5, "fy": 500}, 1649.0),
    # Mn 179.01; P/Pn 0.36082 allows M/Mn 0.71908; 1/B1 0.85943
    "aisc-360-16 H1-1a": (SQUARE, {"L": 4000, "e": 110.63}, 1000.0),
    # P/Pn 0.14433 allows 0.92784; 1/B1 0.94377
    "aisc-360-16 H1-1b": (SQUARE, {"L": 4000, "e": 391.89}, 400.0),
    # Cm 0.2, so B1 is held at 1
    "aisc-360-16 double curvature": (SQUARE, {"L": 4000, "e": 128.72, "e_bottom": -128.72}, 1000.0),
    "aisc-360-22 chapter I": (CIRCLE, {"L": 4000}, 1461.0),
    # b/t 18, Fn 598.21: 4,546.4 + 1,101.6
    "aisc-360-22 appendix 2": (SQUARE, {"fy": 648}, 5648.0),
    "aij short box": (SQUARE, {"L": 600}, 3381.6),
    # 1.27 × 918.92 + 964.0
    "aij short circle": (CIRCLE, {"L": 600}, 2131.0),
    # F = 0.7 fu = 280
    "aij low fu": (SQUARE, {"fu": 400}, 3229.6),
    # Midway to Nu3 at L/D = 12, where λ is 0.38092 and 0.69671: 2,179.45 + 1,043.39
    "aij intermediate": (SQUARE, {"L": 1600}, 3302.2),
    # λ 0.63486 and 1.16119: 1,863.9 + 802.05
    "aij long": (SQUARE, {"L": 4000}, 2666.0),
    # λ 1.58715 and 2.90298: 696.2 + 194.7
    "aij elastic": (SQUARE, {"L": 10_000}, 890.9),
    # Ncr 7,275.8, λ 63.096, η 0.16168, αc 0.79084
    "as5100 welded": (SQUARE, {"L": 4000}, 2828.0),
    # αa 20.560, λ 52.816, η 0.12817, αc 0.84678
    "as5100 cold-formed": (SQUARE, {"L": 4000, "forming": "cold-formed"}, 3028.1),
    # λr 0.12448, η2 0.81224, η1 2.86056: 746.38 + 1,742.40
    "as5100 confined": (CIRCLE, {"L": 600}, 2488.8),
    "aci box": (SQUARE, {}, 3381.6),
    # Np 3,381.6, λ² 0.51018, reduction 0.86519
    "sans column": (SQUARE, {"L": 4000}, 2925.7),
    "sans from cubes": (SQUARE, {"fc_type": "cube"}, 2280 + 0.68 * 1296),
    # B 0.95730, C −0.14076, fsc/fck 2.60178
    "gjb4142 box": (SQUARE, {}, 3486.4),
    # fsc/fck 2.96552
    "dbj13-51 box": (SQUARE, {}, 3973.8),
    # fsc/fck 2.12682
    "dbj13-51 circle": (CIRCLE, {}, 2238.3),
    # 949.82 × 2.95107
    "cecs28 short": (CIRCLE, {"L": 600}, 2803.0),
    # ρl 0.54
    "cecs28 long": (CIRCLE, {"L": 4000}, 1513.6),
    # B 1.22189, C −0.21094, fsc/fck 2.19670; λ 80, λn 0.8648, φ 0.69091
    "gb50936 column": (CIRCLE, {"L": 4000}, 0.69091 * 2311.9),
    # α 2: 0.9 × 949.82 × 2.93494; φl 0.6384; e/rc 0.2, φe 0.72993
    "gb50936-ch6 eccentric": (CIRCLE, {"L": 4000, "e": 19}, 1169.1),
    # fck 50.25, ξ 0.64498, α 1.8: 0.9 × 1,424.73 × 2.16096; φl 0.31
    "gb50936-ch6 strong and long": (CIRCLE, {"fc": 60, "L": 8000}, 858.98),
    "aslani Eq. 1": (SQUARE, {"L": 600}, 3407.5),
    "aslani Eq. 2": (CIRCLE, {"L": 600}, 1848.9),
    # η 0.18636, αc 0.76941
    "aslani Eqs. 3-10": (SQUARE, {"L": 4000}, 2621.8),
    # γU 0.92789, σr 3.0: 771.89 + 1,356.0
    "aslani Eqs. 11-16": (CIRCLE, {"L": 4000}, 2127.9),
    # λ 0.357
    "dundu Eq. 4": (SQUARE, {"L": 2000}, 3381.6),
    # Reduction 0.75930
    "dundu Eq. 5": (SQUARE, {"L": 4000}, 2567.7),
    # γc 0.91105, γs 1.00821, νe 0.87701, fr 4.1670: 926.46 + 1,517.64
    "liang thick": (CIRCLE, {}, 2444.1),
    # γc 0.90723, γs 0.91994, fr 0.90814: 389.12 + 1,207.26
    "liang thin": (CIRCLE, {"t": 2, "fy": 340}, 1596.4),
    # 817.84 + 1,401.08
    "sakino circle": (CIRCLE, {}, 2218.9),
    # γU 0.92098
    "sakino stocky box": (SQUARE, {}, 3473.6),
    # w 4, S 0.53381, γU 0.91276: 527.14 + 1,388.31
    "sakino thin box": (SQUARE, {"t": 2.5, "fy": 500}, 1915.5),
    # fscy 91.997
    "han section": (SQUARE, {}, 3679.9),
    # λ 69.282 between λ0 9.892 and λp 103.02, d 11,423, φ 0.74568
    "han inelastic": (SQUARE, {"L": 4000}, 2744.0),
    # λ 138.56, φ 0.37919
    "han elastic": (SQUARE, {"L": 8000}, 1395.4),
    # Mu 188.16, η0 0.17453; n 0.5 allows m 0.76812
    "han straight branch": (SQUARE, {"e": 78.55}, 1839.95),
    # n = η0 allows m = ζ0 = 1.04733
    "han parabolic branch": (SQUARE, {"e": 306.84}, 642.25),
    # NE 5,350.6; n 0.4 allows m 0.57523, times 0.93123
    "han member": (SQUARE, {"L": 4000, "e": 68.475}, 1471.96),
}


@pytest.mark.parametrize("case", LOADS)
def test_load(case):
    base, changes, expected = LOADS[case]
    found = cfst.capacity(base.replace(**changes), method=case.split()[0])
    assert found.N_max == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("ec4", 180.825),  # 56.25 mm of concrete in compression: 155.766 + 25.059
        ("aisc-360-05", 179.01),  # 59.603 mm at 0.85 fc: 157.056 + 21.959
        ("aisc-360-22", 179.01),
        ("han", 188.16),  # 1.53399 × 91.997 MPa × 200³/6
    ],
)
def test_pure_bending(method, expected):
    assert cfst.capacity(SQUARE, method=method).M_max == pytest.approx(expected, rel=1e-4)


def elastic_box_moment(t, top_stress, *, yielding):
    """Stress blocks of a 200 mm box with fy 500 and fc 40, with each flange at its face's stress."""
    H, b, fy, block = 200, 200 - 2 * t, 500, 0.35 * 40
    if yielding:
        a = (2 * fy * H * t + block * b * t) / (4 * t * fy + block * b)
        pulled = t * fy * a * 2 * a / 3 + 2 * t * fy * (H - 2 * a) * H / 2
    else:
        a = (fy * H * t + (block + fy - top_stress) * b * t) / (t * (top_stress + fy) + block * b)
        pulled = t * fy * (H - a) ** 2 * 2 / 3
    pushed = t * top_stress * a * 2 * a / 3 + block * b * (a - t) ** 2 * 2 / 3
    return (pushed + pulled + b * t * (top_stress * (a - t / 2) + fy * (H - a - t / 2))) / 1e6


def test_aisc_bending_of_thin_boxes():
    def moment(t):
        return cfst.capacity(SQUARE.replace(t=t, fy=500), method="aisc-360-16").M_max

    at_limit = 200 / 61.999  # b/t just under λr = 60
    assert moment(at_limit) == pytest.approx(elastic_box_moment(at_limit, 500, yielding=True), rel=0.01)
    assert moment(2.5) == pytest.approx(elastic_box_moment(2.5, 295.86, yielding=False), rel=0.01)


def test_ec4_confinement_fades_with_eccentricity():
    values = cfst.capacity(CIRCLE.replace(L=600, e=10), method="ec4").values
    assert values["eta_a"] == pytest.approx((1 + 0.81786) / 2, rel=1e-4)
    assert values["eta_c"] == pytest.approx(2.70228 / 2, rel=1e-4)


def test_aisc_flat_width_loses_3t_to_rounded_corners():
    assert cfst.capacity(SQUARE.replace(r=20), method="aisc-360-16").values["wall_ratio"] == 17


def test_han_moduli():
    values = cfst.capacity(SQUARE.replace(L=4000), method="han").values
    assert values["f_scp"] == pytest.approx(60.502, rel=1e-4)
    assert values["E_sc"] == pytest.approx(65_056, rel=1e-4)
    # σ = 0.74568 × 91.997 = 68.600: 23.397 × 68.600/(31.495 × 60.502)
    assert values["E_tangent"] == pytest.approx(0.84231 * 65_056, rel=1e-3)
    assert "E_hardening" not in values
    weak = cfst.capacity(SQUARE.replace(fc=14, fc_type="fck"), method="han").values
    assert weak["E_hardening"] == pytest.approx(220 * 2280 / (32.4 * 14) + 450)


@pytest.mark.parametrize(
    ("method", "specimen", "N_design"),
    [
        ("ec4", SQUARE.replace(L=4000), 0.83094 * (2280 + 1296 / 1.5)),
        ("aisc-360-16", SQUARE.replace(L=4000), 0.75 * 2771.5),
        ("as5100", SQUARE, 0.9 * 2280 + 0.6 * 1296),
        # (EI)e 9.8282e12, Ncr 6,062.6, λ 69.122, η 0.18133, αc 0.75385
        ("as5100", SQUARE.replace(L=4000), 0.75385 * 2829.6),
    ],
)
def test_own_capacity_factors(method, specimen, N_design):
    found = cfst.capacity(specimen, method=method, factored=True)
    assert found.N_design == pytest.approx(N_design, rel=2e-4)
    assert found.N_max == cfst.capacity(specimen, method=method).N_max


def test_aisc_has_its_own_factor_for_bending():
    found = cfst.capacity(SQUARE, method="aisc-360-16", factored=True)
    assert found.M_design == pytest.approx(0.9 * 179.01, rel=1e-4)


def test_han_says_when_it_holds_its_stability_factor_or_leaves_its_tests():
    # ξ = 4,544 × 700/(17,956 × 12.5). λ 48.50, λ0 14.67 and λp 67.44 give φ = 1.13.
    column = cfst.Specimen(shape="square", D=150, t=8, fy=700, fc=12.5, fc_type="fck", L=2100)
    for factors in ({}, {"phi": 0.9, "phi_c": 0.6}):
        found = cfst.capacity(column, method="han", **factors)
        assert found.warning_codes == ["over_range", "law_adjusted"]
        assert "ξ = 14.17 is above" in found.warnings[0] and "gives 1.13" in found.warnings[1]
    assert cfst.capacity(column.replace(L=None), method="han").warning_codes == ["over_range"]


def test_han_finds_its_own_tests_within_its_limit_on_xi():
    tests = [test for test in cfst.paper_tests() if test.source.startswith("Han")]
    found = [cfst.capacity(test, method="han") for test in tests]
    assert max(each.values["xi"] for each in found) == pytest.approx(5.64, abs=0.005)
    assert not any("ξ" in warning for each in found for warning in each.warnings)


@pytest.mark.parametrize(
    ("method", "tube", "per_cent"),
    [("gjb4142", SQUARE, 6.1), ("dbj13-51", SQUARE, 6.1), ("cecs28", CIRCLE, 5.1)],
)
def test_the_manuals_gap_from_aslanis_conversion(method, tube, per_cent):
    tube = tube.replace(t=2, fy=235, fc=35)
    ours = cfst.capacity(tube, method=method).N_max
    theirs = cfst.capacity(tube.replace(fc=0.8 * 35, fc_type="fck"), method=method).N_max
    assert 100 * (ours / theirs - 1) == pytest.approx(per_cent, abs=0.05)
