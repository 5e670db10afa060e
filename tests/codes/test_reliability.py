import math

import numpy as np
import pytest
from scipy.stats import norm

import cfst
from cfst_validation.reliability.lognormal import fractile_factor

STUB = cfst.Specimen(shape="square", D=200, t=10, fy=300, fc=40)
STEEL, CONCRETE = 2280, 0.85 * 1296  # kN, by `aci`
ONLY_STRENGTHS = {"D": 0, "B": 0, "t": 0, "L": 0}


def synthetic(n, bias, scatter):
    """Copies of STUB whose measured/predicted has exactly this mean and coefficient of variation."""
    z = np.linspace(-1, 1, n)
    ratios = bias * (1 + scatter * z / z.std(ddof=1))
    return [STUB.replace(id=f"{i}", N_test=(STEEL + CONCRETE) * r) for i, r in enumerate(ratios.tolist())]


def only_group(tests, **options):
    (group,) = cfst.reliability(tests, **options).groups.values()
    return group


def test_fractile_factor_is_the_tabulated_tolerance_factor():
    # One-sided factors for the 5 % fractile at 75 % confidence, as in ISO 12491.
    found = [fractile_factor(1.645, n) for n in (3, 5, 10, 20, 100)]
    assert found == pytest.approx([3.15, 2.46, 2.10, 1.93, 1.76], abs=0.006)
    assert fractile_factor(3.04, 100_000) == pytest.approx(3.04, abs=0.006)


def test_one_lognormal_variable_in_closed_form():
    # With no model error and fy alone scattering, r is lognormal with V = 0.07 times the steel's share.
    cov = {**ONLY_STRENGTHS, "fc": 0}
    tests = synthetic(5, 1.1, 0.0)
    V = 0.07 * STEEL / (STEEL + CONCRETE)
    sigma, sigma_fy = math.sqrt(math.log(1 + V**2)), math.sqrt(math.log(1 + 0.07**2))
    median = 1.1 * (STEEL + CONCRETE) / math.sqrt(1 + V**2)
    design = 0.9 * STEEL * math.exp(-1.64 * sigma_fy - sigma_fy**2 / 2) + 0.6 * CONCRETE
    group = only_group(tests, method="aci", cov=cov, phi=0.9, phi_c=0.6)
    assert (group.b, group.V_delta, group.V_rt) == pytest.approx((1.1, 0, V))
    assert group.beta == pytest.approx(math.log(median / design) / sigma)


def test_calibration_worked_step_by_step():
    # n = 10 and β = 1.645 give kd = 2.104. Vrt = hypot(0.07 × 2,280, 0.1 × 1,101.6)/3,381.6 = 0.057348;
    # Vr = 0.115277, σ = 0.114897, k = 1.99040, rd = 1.05 × 3,381.6 × exp(−0.228691 − 0.006601) = 2,806.2.
    # Characteristic strengths are 0.889495 and 0.844871 of the means; φms = 0.999650, φmc = 0.999501.
    phi_m = 2806.2 / (2280 * 0.889495 * 0.999650 + 1101.6 * 0.844871 * 0.999501)
    group = only_group(synthetic(10, 1.05, 0.1), method="aci", cov=ONLY_STRENGTHS, beta=1.645)
    assert (group.V_delta, group.V_rt, group.V_r) == pytest.approx((0.1, 0.057348, 0.115277), rel=1e-4)
    assert (group.phi, group.phi_c) == pytest.approx((phi_m * 0.999650, phi_m * 0.999501), rel=2e-4)
    fixed = only_group(synthetic(10, 1.05, 0.1), method="aci", cov=ONLY_STRENGTHS, beta=1.645, phi=0.9)
    assert fixed.phi_c == pytest.approx((2806.2 - 0.9 * 2280 * 0.889495) / (1101.6 * 0.844871), rel=5e-4)


def test_material_factors_follow_equation_17():
    group = only_group(synthetic(10, 1.0, 0.1), method="aci")
    assert group.phi / group.phi_c == pytest.approx(math.exp(1.4 * (0.099751 - 0.069914)), rel=1e-5)


def test_design_resistance_is_missed_as_often_as_beta_says():
    group = only_group(synthetic(2000, 1.05, 0.1), method="aci", cov=ONLY_STRENGTHS, beta=2.0)
    design = group.phi * STEEL * 0.889495 + group.phi_c * CONCRETE * 0.844871
    rng = np.random.default_rng(1)

    def draw(cov):
        variance = math.log(1 + cov**2)
        return rng.lognormal(-variance / 2, math.sqrt(variance), 400_000)

    resistance = 1.05 * draw(0.1) * (STEEL * draw(0.07) + CONCRETE * draw(0.1))
    assert -norm.ppf(np.mean(resistance < design)) == pytest.approx(2.0, abs=0.04)


def test_reanalysis_refits_the_factored_formula():
    group = only_group(synthetic(10, 1.05, 0.1), method="aci", cov=ONLY_STRENGTHS, phi=0.9, phi_c=0.6)
    factored = 0.9 * STEEL + 0.6 * CONCRETE
    V_rt = math.hypot(0.07 * 0.9 * STEEL, 0.1 * 0.6 * CONCRETE) / factored
    assert group.b_factored == pytest.approx(1.05 * (STEEL + CONCRETE) / factored)
    assert group.V_r_factored == pytest.approx(math.hypot(0.1, V_rt))


def test_equal_factors_leave_the_reanalysis_unchanged():
    for group in cfst.reliability(method="sans", phi=0.8, phi_c=0.8).groups.values():
        assert (group.b_factored, group.beta_factored) == pytest.approx((group.b / 0.8, group.beta))


PREDICTORS = [{"method": "as5100"}, {"method": "aisc-360-16"}, {"model": "zhou+han"}]


@pytest.mark.parametrize("predictor", PREDICTORS, ids=str)
@pytest.mark.parametrize("task", [{"beta": 3.04}, {"beta": 3.04, "phi_c": 0.6}], ids=str)
def test_calibrated_factors_give_back_the_target(predictor, task):
    calibrated = cfst.reliability(**predictor, **task)
    assert len(calibrated.groups) >= 3
    for name, group in calibrated.groups.items():
        tests = [s for s, row in zip(cfst.paper_tests(), calibrated.rows, strict=True) if row.group == name]
        inverse = only_group(tests, **predictor, phi=group.phi, phi_c=group.phi_c)
        assert inverse.beta == pytest.approx(task["beta"], abs=0.1)


def test_a_miss_of_the_target_is_pointed_out():
    # AS 5100.6 factors the stiffness too, so a slender column feels φ twice and Eq. 19's mean drifts.
    assert "Eq. 19" not in repr(cfst.reliability(method="as5100"))
    assert "rectangular columns: the mean of Eq. 19 misses" in repr(
        cfst.reliability(method="as5100", beta=4.2)
    )


@pytest.mark.parametrize("predictor", PREDICTORS, ids=str)
def test_the_two_ways_to_vrt_agree(predictor):
    tests = list(cfst.paper_tests())[::4]
    moments = cfst.reliability(tests, **predictor)
    drawn = cfst.reliability(tests, **predictor, vrt="monte-carlo", samples=100)
    for name, group in moments.groups.items():
        assert drawn.groups[name].V_rt == pytest.approx(group.V_rt, rel=0.04)


def test_monte_carlo_depends_on_the_seed_alone():
    tests = synthetic(3, 1.0, 0.1)
    first, again, other = (only_group(tests, method="ec4", vrt="monte-carlo", seed=s).V_rt for s in (1, 1, 2))
    assert first == again != other


def test_a_fibre_model_that_adds_its_parts_is_factored_like_a_formula():
    # With no confinement in a box, `liang` peaks at As·fy + γc·Ac·fc, and γc is 0.85 at this size.
    tests = [STUB.replace(D=400, t=20, N_test=N) for N in (13_000, 14_000, 15_000)]
    fibre = only_group(tests, model="liang", phi=0.9, phi_c=0.6)
    formula = only_group(tests, method="aci", phi=0.9, phi_c=0.6)
    assert (fibre.beta, fibre.b_factored) == pytest.approx((formula.beta, formula.b_factored), rel=2e-3)


def test_beams_are_judged_on_their_moment():
    beams = [STUB.replace(M_test=180.825 * ratio) for ratio in (1.1, 1.2, 1.3)]
    assert cfst.reliability(beams, method="ec4").groups["rectangular beams"].b == pytest.approx(1.2)


def test_every_row_left_out_says_why():
    others = [STUB, STUB.replace(e=20, N_test=2000), STUB.replace(shape="circular", N_test=3000)]
    result = cfst.reliability([*synthetic(4, 1.0, 0.1), *others], method="aci")
    assert [row.message for row in result.rows[4:]] == [
        "there is no N_test or M_test",
        "aci: there is no rule for eccentric load",
        "there are fewer than 3 circular stubs",
    ]
    assert repr(result).count("Left out, 1 of 7 rows") == 3


def test_a_test_that_cannot_be_varied_is_reported():
    solid = STUB.replace(t=95, N_test=12_000)  # 10 % more wall leaves no core
    result = cfst.reliability([*synthetic(4, 1.0, 0.1), solid], method="aci")
    assert result.groups["rectangular stubs"].n == 5
    assert result.groups["rectangular stubs"].beta == pytest.approx(3.04, abs=0.01)
    assert "counts in b and V_delta only" in repr(result)


def test_a_target_out_of_reach_is_said_to_be():
    result = cfst.reliability(synthetic(10, 0.7, 0.2), method="aci", phi=1.0)
    assert math.isnan(result.groups["rectangular stubs"].phi_c)
    assert "no factor from 0.02 to 3 reaches the target" in repr(result)


def test_factors_fall_as_the_target_rises():
    result = cfst.reliability(method="as5100")
    for name, curve in result.curves([2.5, 3.04, 4.2]).items():
        assert (np.diff(curve["phi"]) < 0).all() and (np.diff(curve["phi_c"]) < 0).all()
        assert curve["phi"][1] == result.groups[name].phi


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "ec4", "model": "han"}, "not both"),
        ({"method": "ec5"}, "Did you mean 'ec4'"),
        ({"method": "ec4", "beta": 30}, "beta = 30"),
        ({"method": "ec4", "phi": 0}, "phi = 0"),
        ({"method": "ec4", "cov": {"fc": 10}}, "not %"),
        ({"method": "ec4", "cov": {"Es": 0.1}}, "unknown variable"),
        ({"method": "ec4", "vrt": "montecarlo"}, "monte-carlo"),
        ({"method": "ec4", "samples": 2}, "samples"),
        ({"method": "ec4", "factored": True, "phi": 0.9}, "own factors"),
        ({"method": "aij", "factored": True}, "no capacity factors"),
        ({"model": "han", "factored": True}, "no capacity factors"),
        ({"method": "cecs28"}, "no rule for square tubes"),
    ],
)
def test_bad_requests_name_their_cause(options, message):
    with pytest.raises(cfst.CfstError, match=message):
        cfst.reliability(synthetic(3, 1.0, 0.1), **options)
