"""A synthetic cantilever under growing cycles: its loops, their energy, and the same test for OpenSees."""

import cfst

tube = cfst.Specimen(id="cycled", shape="circular", D=200, t=5, fy=355, fc=40)
cantilever = tube.replace(setup="cantilever", L=1500, axial_ratio=0.2, drifts="0.01x2 0.02x2 0.04x2")

result = cfst.simulate(cantilever)
print(result, result.analyse(), sep="\n\n", end="\n\n")
result.plot(path="loops.png")

# OpenSees has the same loops only for these two laws, which it calls Steel02 and Concrete01.
shared = cfst.get_model("han").replace(steel="menegotto-pinto", concrete="kent-park")
print(cfst.to_opensees(cantilever, "cycled_in_opensees.py", model=shared, overwrite=True))
