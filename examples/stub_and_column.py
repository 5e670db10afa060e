"""Two of the bundled tests, each under the default model and the model of its own paper."""

import matplotlib.pyplot as plt

import cfst

tests = {test.id: test for test in cfst.paper_tests()}
for name, published in (("C140-1", "zhou"), ("scp1-1-3", "han")):
    figure, ax = plt.subplots()
    for model in (published, "calibrated"):
        result = cfst.simulate(tests[name], model=model)
        print(result)
        result.plot(ax=ax)
    figure.savefig(f"{name}.png")
