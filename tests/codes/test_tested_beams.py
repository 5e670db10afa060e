"""A beam test that gives its moment can be set against a formula's M_max."""

import cfst

TEST = {"shape": "circular", "D": 200, "t": 5, "fy": 350, "fc": 40, "L": 2000, "M_test": 85}


def test_a_beams_moment_is_scored_as_its_sections_is():
    beam = TEST | {"setup": "beam", "shear_span": 600}
    section, tested, loaded = cfst.capacity([TEST, beam, beam | {"N_held": 300}], method="ec4")
    assert tested.M_max == section.M_max > 0
    assert loaded.status == "not_covered"
