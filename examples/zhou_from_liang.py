"""Zhou, Sun & Wu's revision of Liang & Fragomeni's model for circular tubes, as a model file."""

import cfst


def pressure(specimen):
    Dt = specimen.D / specimen.t
    if Dt > 47:
        return max(0.008 - 0.000015 * Dt - 2e-7 * Dt**2, 0) * specimen.fy
    r = min(max(specimen.fc / specimen.fy, 0.04), 0.20)  # Thick walls keep Tang's rule.
    nu = 0.881e-6 * Dt**3 - 2.58e-4 * Dt**2 + 1.953e-2 * Dt + 0.4011
    nu_e = 0.2312 + 0.3582 * nu - 0.1524 * r + 4.843 * nu * r - 9.169 * r**2
    return max(0.7 * (nu_e - 0.5), 0) * specimen.fy * 2 / (Dt - 2)


def size_factor(specimen):
    return 1.67 * (specimen.D - 2 * specimen.t) ** -0.112


model = cfst.get_model("liang").replace(steel="elastic-plastic", pressure=pressure, size_factor=size_factor)
