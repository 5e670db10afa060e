"""The published laws as plain scalar functions, written apart from the code under test.

Each law takes a specimen (anything with its fields) and returns stress as a function of one strain.
"""

from itertools import pairwise
from math import copysign, pi, sqrt

from scipy.optimize import brentq


def clip(value, low, high):
    return min(max(value, low), high)


def through(*points):
    """Straight lines, level beyond the ends."""

    def stress(e):
        if e <= points[0][0]:
            return points[0][1]
        for (e1, s1), (e2, s2) in pairwise(points):
            if e <= e2:
                return s1 + (s2 - s1) * (e - e1) / (e2 - e1)
        return points[-1][1]

    return stress


def odd(compression):
    return lambda e: copysign(compression(abs(e)), e)


def is_round(s):
    return s.shape == "circular"


def areas(s):
    """Steel and concrete, with sharp corners."""
    share = pi / 4 if is_round(s) else 1
    core = share * (s.D - 2 * s.t) * (s.B - 2 * s.t)
    return share * s.D * s.B - core, core


def wall_ratio(s):
    return max(s.D, s.B) / s.t


def core_size(s):
    return max(s.D, s.B) - 2 * s.t


def tensile_strength(s):
    return s.fu or s.fy * (1 + 4190 * s.fy**-1.61)


def plastic_steel(s, factor=1.0):
    return lambda e: clip(s.Es * e, -factor * s.fy, factor * s.fy)


def liang_steel(s):
    return plastic_steel(s, clip(1.458 * wall_ratio(s) ** -0.1, 0.9, 1.1) if is_round(s) else 1.0)


def han_steel(s):
    e1 = 0.8 * s.fy / s.Es
    e2 = 1.5 * e1
    e3, e4 = 10 * e2, 100 * e2

    def stress(e):
        if e <= e1:
            return s.Es * e
        if e <= e2:
            return s.fy - 0.2 * s.fy * ((e2 - e) / (e2 - e1)) ** 2
        return s.fy * (1 + 0.6 * clip((e - e3) / (e4 - e3), 0, 1))

    return odd(stress)


def sakino_steel(s):
    fy, ey = s.fy, s.fy / s.Es
    if is_round(s):
        return lambda e: clip(s.Es * e, -1.08 * fy, 0.89 * fy)
    w = wall_ratio(s) * sqrt(ey)
    if w <= 1.54:
        rise = [(ey, fy), ((6.06 / w**4 - 0.801 / w**2 + 1.10) * ey, fy / (0.698 + 0.128 * w**2))]
    elif w < 2.03:
        rise = [(ey, fy)]
    else:
        sB = fy / (0.698 + 0.128 * w**2 * 4.00 / 6.97)
        rise = [(sB / s.Es, sB)]
    eB = rise[-1][0]
    return through((-ey, -fy), (0, 0), *rise, (eB + 3.59 * min(ey, eB), max(1.19 - 0.207 * w, 0) * fy))


def yun_gardner_steel(s):
    fy, fu = s.fy, tensile_strength(s)
    eu = max(0.06, 0.6 * (1 - fy / fu))
    esh = clip(0.1 * fy / fu - 0.055, 0.015, 0.03)
    e1 = esh + 0.25 * (eu - esh)
    Esh = (fu - fy) / (0.4 * (eu - esh))
    return odd(through((0, 0), (fy / s.Es, fy), (esh, fy), (e1, fy + Esh * (e1 - esh)), (eu, fu)))


def rasmussen_steel(s, n=7):
    fy, fu, E = s.fy, tensile_strength(s), s.Es
    E2, m = E / (1 + 0.002 * n * E / fy), 1 + 3.5 * fy / fu

    def strain(stress):
        if stress <= fy:
            return stress / E + 0.002 * (stress / fy) ** n
        return fy / E + 0.002 + (stress - fy) / E2 + (1 - fy / fu) * ((stress - fy) / (fu - fy)) ** m

    return odd(lambda e: fu if e >= strain(fu) else brentq(lambda stress: strain(stress) - e, 0, fu))


def locally_buckled(steel, s):
    ey = s.fy / s.Es
    R = wall_ratio(s) * ey
    if is_round(s):
        onset, slope = 0.2139 * R**-1.413 * ey, -s.Es / 30
        floor = min(1, 0.17 / R) * steel(onset)
    else:
        onset = 3.14 * (wall_ratio(s) * sqrt(ey)) ** -1.48 * ey
        slope = min(-s.Es / 30, 3.22 * (0.08 - R) * s.Es)
        floor = min(clip(1 + 7.31 * (0.08 - R), 0, 1) * s.fy, steel(onset))
    return lambda e: steel(e) if e <= onset else max(steel(onset) + slope * (e - onset), floor)


def han_concrete(s):
    """`s.fc` must be fck."""
    As, Ac = areas(s)
    fck = s.fc
    xi = As * s.fy / (Ac * fck)
    a, b = (1, 1) if is_round(s) else (0.25, 0.95)
    s0 = fck * (1.194 + a * (13 / fck) ** 0.45 * (-0.07845 * xi**2 + 0.5789 * xi))
    e0 = (1300 + 14.93 * fck + b * (1400 + 800 * (fck - 20) / 20) * xi**0.2) * 1e-6
    K = 0.1 * xi**0.745

    def y(x):
        if x <= 1:
            return (2 - K) * x - (1 - K) * x**2
        if not is_round(s):
            beta = 0.75 * fck**0.1 / sqrt(1 + xi) / ((xi - 2) ** 2 if xi > 3 else 1)
            return x / (beta * (x - 1) ** (1.6 + 1.5 / x) + x)
        if xi >= 1.12:
            q = K / (0.2 + 0.1 * xi)
            return 1 - q + q * x ** (0.1 * xi)
        return x / (5e-4 * fck**2 * 2.36e-5 ** (0.25 + (xi - 0.5) ** 7) * (x - 1) ** 2 + x)

    return lambda e: s0 * y(max(e, 0) / e0)


def pressure(rule, s):
    Dt = wall_ratio(s)
    if rule == "none" or (rule == "liang" and not is_round(s)):
        return 0.0
    if not is_round(s):
        return (0.055048 - 0.001885 * Dt) * s.fy if Dt <= 29.2 else 0.0
    if Dt > 47:
        share = 0.008 - 0.000015 * Dt - 2e-7 * Dt**2 if rule == "zhou" else 0.006241 - 0.0000357 * Dt
        return max(share, 0) * s.fy
    if rule == "hu":
        return (0.043646 - 0.000832 * Dt) * s.fy
    r = clip(s.fc / s.fy, 0.04, 0.20)
    nu = 0.881e-6 * Dt**3 - 2.58e-4 * Dt**2 + 1.953e-2 * Dt + 0.4011
    nu_e = 0.2312 + 0.3582 * nu - 0.1524 * r + 4.843 * nu * r - 9.169 * r**2
    return max(0.7 * (nu_e - 0.5) * s.fy * 2 * s.t / core_size(s), 0)


def beta_c(rule, s):
    Dt = wall_ratio(s)
    if rule == "none":
        return 1.0
    if is_round(s):
        return 1.0 if Dt <= 40 else 0.0000339 * Dt**2 - 0.010085 * Dt + 1.3491
    if rule == "hu":
        return min(0.000178 * Dt**2 - 0.02492 * Dt + 1.2722, 1) if Dt <= 70 else 0.4
    return 1.0 if Dt <= 24 else 1.5 - Dt / 48 if Dt <= 48 else 0.5


def size_factor(rule, s):
    Dc = core_size(s)
    return {"zhou": 1.67 * Dc**-0.112, "liang": clip(1.85 * Dc**-0.135, 0.85, 1.0), "none": 1.0}[rule]


def mander_concrete(s, pressure_rule="liang", beta_rule="liang", size_rule="liang"):
    f, fr = size_factor(size_rule, s) * s.fc, pressure(pressure_rule, s)
    Ec = s.Ec or 3320 * sqrt(f) + 6900
    fcc = f + 4.1 * fr
    ecc = clip(0.002 + (f - 28) / 54000, 0.002, 0.003) * (1 + 20.5 * fr / f)
    lam, ft, residual = Ec / (Ec - fcc / ecc), 0.6 * sqrt(f), beta_c(beta_rule, s) * fcc
    cracking = through((-10 * ft / Ec, 0), (-ft / Ec, -ft), (0, 0))
    if is_round(s):
        falling = through((ecc, fcc), (0.02, residual))
    else:
        # Only Hu's pressure can push a rectangle's peak past 0.005; the fall then moves with it.
        falling = through((max(ecc, 0.005), fcc), (max(ecc, 0.005) + 0.01, residual))

    def stress(e):
        if e <= 0:
            return cracking(e)
        return fcc * lam * (e / ecc) / (lam - 1 + (e / ecc) ** lam) if e <= ecc else falling(e)

    return stress


def zhou_concrete(s):
    return mander_concrete(s, "zhou", "hu", "zhou")


def sakino_concrete(s):
    f = 1.67 * sqrt(4 * areas(s)[1] / pi) ** -0.112 * s.fc
    Ec, eco = s.Ec or 6900 + 3320 * sqrt(f), 0.94e-3 * f**0.25
    if is_round(s):
        sr = 0.19 * s.fy * 2 * s.t / core_size(s)
        sre, fcc = 4.1 * sr / 23, f + 4.1 * sr
        K = fcc / f
        ecc = eco * (1 + 4.7 * (K - 1) if K <= 1.5 else 3.35 + 20 * (K - 1.5))
    else:
        B = max(s.D, s.B)
        sre, fcc, ecc = 2 * s.t**2 * (B - s.t) * s.fy / (B - 2 * s.t) ** 3, f, eco
    V, W = Ec * ecc / fcc, 1.50 - 0.0171 * f + 2.39 * sqrt(sre)

    def stress(e):
        X = e / ecc
        numerator = V * X + (W - 1) * X**2
        return fcc * numerator / (1 + (V - 2) * X + W * X**2) if X > 0 and numerator > 0 else 0.0

    return stress


def han_2005_concrete(s):
    """The specimen's fc is a cylinder strength."""
    (As, Ac), fc = areas(s), s.fc
    xi = As * s.fy / (Ac * s.strengths.fck)
    if is_round(s):
        s0 = fc * (1 + (0.4 * xi - 0.054 * xi**2) * (24 / fc) ** 0.45)
        e0 = (1300 + 12.5 * fc + (1400 + 800 * (fc / 24 - 1)) * xi**0.2) * 1e-6
    else:
        s0 = fc * (1 + (0.1 * xi - 0.0135 * xi**2) * (24 / fc) ** 0.45)
        e0 = (1300 + 12.5 * fc + (1330 + 760 * (fc / 24 - 1)) * xi**0.2) * 1e-6

    def stress(e):
        x = max(e, 0) / e0
        if x <= 1:
            return s0 * (2 * x - x**2)
        if not is_round(s):
            beta = fc**0.1 / (1.34 * sqrt(1 + xi)) / ((xi - 2) ** 2 if xi > 3 else 1)
            return s0 * x / (beta * (x - 1) ** (1.6 + 1.5 / x) + x)
        if xi >= 1.12:
            return s0 * (1 + xi**0.745 / (2 + xi) * (x ** (0.1 * xi) - 1))
        return s0 * x / (3.51e-4 * fc**2 * 2.36e-5 ** (0.25 + (xi - 0.5) ** 7) * (x - 1) ** 2 + x)

    return stress


def denavit_hajjar_concrete(s):
    fc, Dt, fcc = s.fc, wall_ratio(s), s.fc
    if is_round(s):
        fl = 2 * max(0, 0.138 - 0.00174 * Dt) * s.fy / (Dt - 2)
        fcc = fc * (2.254 * sqrt(1 + 7.94 * fl / fc) - 2 * fl / fc - 1.254)
    ecc = fc**0.25 / 1150 * (1 + 5 * (fcc / fc - 1))
    n = 4733 * sqrt(fc) * ecc / fcc
    after = 0.4 + 0.016 * Dt * fc / s.fy if is_round(s) else 1.7 * Dt * sqrt(s.fy / s.Es) * fc / s.fy

    def stress(e):
        x = max(e, 0) / ecc
        r = fc / 5.2 - 1.9 if x <= 1 else after
        return fcc * n * x / (1 + (n - r / (r - 1)) * x + x**r / (r - 1))

    return stress
