"""Fit a new confining-pressure equation to the bundled circular stubs, and score it against others."""

import cfst


def power_law(specimen, a=0.01, b=-1.0):
    """fr = a fy (D/t / 50)^b, in MPa. Unlike the published rules, it has no jump at D/t = 47."""
    return a * specimen.fy * (specimen.D / specimen.t / 50) ** b


tests = [test for test in cfst.paper_tests() if test.shape == "circular"]
draft = cfst.get_model("zhou").replace(name="power-law", pressure=power_law)

fitted = cfst.fit(tests, model=draft, parameters={"a": (0, 0.05), "b": (-3, 1)})
print(fitted, end="\n\n")

# The fitted model has seen these tests: its fair score is the cross-validated one above.
print(cfst.validate(tests, model=[fitted.model, "zhou", "liang"], method="ec4"))
