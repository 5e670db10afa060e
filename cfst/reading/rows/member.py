"""Each row's set-up, length and ends."""

import numpy as np

from cfst.reading.fields.layout import Layout
from cfst.reading.rows.draft import Draft
from cfst_fibre.columns import per_value

_SAME_LENGTH = 0.03  # a shear span worked out from its ratio to the depth is this close to L


def settle_setup(draft: Draft, layout: Layout) -> None:
    _settle_stated_setup(draft, layout)
    # A shear span that is the member's length, or that cannot be compared with it.
    length = np.where(draft.given("L"), draft["L"], draft["Le"])
    differs = abs(draft["shear_span"] / length - 1) > _SAME_LENGTH
    _infer_setup(draft, layout, whole_height=~differs)
    _settle_beams_and_cantilevers(draft, layout, whole_height=~differs)


def _has_length(draft: Draft) -> np.ndarray:
    return draft.given("L") | draft.given("Le") | draft.given("span")


def _settle_stated_setup(draft: Draft, layout: Layout) -> None:
    four_point = draft["setup"] == "four-point beam"
    draft.refuse(
        four_point & ~draft.given("shear_span"), "shear_span is missing: four-point bending needs it"
    )
    draft.put("setup", four_point, "beam")
    if "setup" in layout.lenient:  # "beam" with no span is a test of the section alone
        draft.clear("setup", ~_has_length(draft))
    if layout.also_peak and layout.has("setup"):
        columns = ((draft["setup"] == "") | (draft["setup"] == "column")) & ~draft.given("N_test")
        draft.put("N_test", columns, draft[layout.also_peak])
        draft.clear(layout.also_peak, columns)


def _infer_setup(draft: Draft, layout: Layout, whole_height: np.ndarray) -> None:
    """A span makes a beam. A held and a transverse load, with no span, make a cantilever."""
    unstated = ~draft.given("setup") & ~draft.given("N_test")
    held = draft.given("N_held") | draft.given("axial_ratio")
    draft.put("setup", unstated & draft.given("span"), "beam")
    if layout.pushed:
        pushed = unstated & ~draft.given("span") & whole_height & (held | draft.given("H_test"))
        draft.put("setup", pushed, "cantilever")
        # Pushed at mid-height between pins, the same length would carry four times the load.
        draft.mark_unmodelled(
            pushed & ~draft.given("shear_span"),
            "a lateral load in an unstated rig (setup=cantilever is assumed)",
        )
    else:
        draft.put("setup", unstated & draft.given("shear_span") & ~whole_height & ~held, "beam")
        draft.clear("shear_span", unstated & ~_has_length(draft))  # a test of the section alone


def _settle_beams_and_cantilevers(draft: Draft, layout: Layout, whole_height: np.ndarray) -> None:
    """Leave L as the span or the height, and one held load."""
    beam, cantilever = draft["setup"] == "beam", draft["setup"] == "cantilever"
    lateral = beam | cantilever
    draft.put("L", lateral & draft.given("Le") & (beam | ~draft.given("L")), draft["Le"])
    draft.clear("Le", lateral)
    draft.put("L", draft.given("span") & (beam | ~draft.given("L")), draft["span"])
    draft.pop("span")
    draft.put("L", cantilever & ~draft.given("L"), draft["shear_span"])
    draft.clear("shear_span", cantilever & whole_height)
    draft.clear("axial_ratio", ~np.isnan(draft["N_held"]) & lateral)
    if "H_test" in layout.quantities and layout.quantities["H_test"].kind == "shear":
        draft.put("H_test", beam, 2 * draft["H_test"])  # each support takes half the load
    draft.refuse(
        lateral & draft.given("N_test") & np.isnan(draft["N_held"]) & np.isnan(draft["axial_ratio"]),
        "N_test is the peak load of a column; if this axial load was held constant, give it as N_held",
    )


def settle_length(draft: Draft) -> None:
    effective, has_length = draft.pop("Le"), draft.given("L")
    draft.put("K", has_length & ~np.isnan(effective), effective / draft["L"])
    draft.put("L", ~has_length, effective)


def settle_ends(draft: Draft, layout: Layout) -> None:
    """Leave end_top and end_bottom, blank where the table does not state them."""
    both = draft.pop("ends")
    if layout.has("ends") and layout.has("end_top") and layout.has("end_bottom"):
        # Our own results show ends that were not stated as pinned, with `ends` blank.
        for name in ("end_top", "end_bottom"):
            draft.clear(name, (both == "") & (draft[name] == "pinned"))
    elif "K" in draft:  # which already allows for the ends
        both = np.where(draft.given("K") & (both != "pinned"), "", both)
    draft.put("end_top", ~draft.given("end_top"), per_value(lambda pair: pair.split("|")[0], both))
    draft.put("end_bottom", ~draft.given("end_bottom"), per_value(lambda pair: pair.split("|")[-1], both))
