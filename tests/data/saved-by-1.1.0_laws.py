from cfst.api.law import laws
from fibre.specimen import Specimen
from materials.errors import CfstError


base = 'liang'


def steel(strain, specimen):
    return 1.1 * laws(specimen, model="han").steel(strain)


SHARE = 0.01


def pressure(specimen: Specimen, gain=2.0):
    if specimen.fy > 2000:
        raise CfstError("too strong")
    return gain * SHARE * specimen.fy
