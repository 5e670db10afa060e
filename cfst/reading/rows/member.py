"""Each row's set-up, length and ends."""

import numpy as np

from cfst.reading.cells.text import key_of
from cfst.reading.cells.words import FREE, SWAYING
from cfst.reading.fields.layout import AXIAL_LOAD, FIXED_BASE, FIXED_TOP, SWAY_RESTRAINT, Layout
from cfst.reading.rows.draft import Draft
from cfst_common.cautions import Caution
from cfst_fibre.columns import per_value
from cfst_fibre.fields import ECCENTRICITY_FIELDS, END_FIELDS

CANTILEVER_ASSUMED = Caution(
    "input_assumed", "the table gives a lateral load and no rig, so setup=cantilever is assumed"
)
PUSH_ASSUMED = Caution(
    "input_assumed", "column {heading!r} is taken as the lateral load, with no axial load held"
)
E_FROM_MOMENT = Caution(
    "input_assumed",
    "e is taken as M/N from {heading!r}, as the moment at both ends; give e if that moment includes the "
    "column's deflection",
)
E_FROM_END_MOMENTS = Caution(
    "input_assumed",
    "e and e_bottom are taken as M/N from {top!r} and {bottom!r}, with equal signs for single curvature",
)
RATIO_OF_SQUASH_LOAD = Caution(
    "input_assumed",
    "column {heading!r} is taken as a share of the whole section's squash load; if it is of the steel's "
    "alone, give N_held",
)
BOW_AS_RATIO = Caution("doubtful_input", "bow is at most 0.01 mm; is it a share of L?")

_SAME_LENGTH = 0.03  # a shear span worked out from its ratio to the depth is this close to L
_LARGEST_BOW_RATIO = 0.01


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
        draft.warn(pushed & ~draft.given("shear_span"), CANTILEVER_ASSUMED)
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
    if (ratio := layout.quantities.get("axial_ratio")) and key_of(ratio.column.symbol).endswith(
        ("/py", "/ny")
    ):
        draft.warn(
            lateral & draft.given("axial_ratio"), RATIO_OF_SQUASH_LOAD.about(heading=ratio.column.heading)
        )
    if "H_test" in layout.quantities and layout.quantities["H_test"].kind == "shear":
        draft.put("H_test", beam, 2 * draft["H_test"])  # each support takes half the load
    if layout.also_peak == "H_test" and "H_test" in layout.quantities and "N_held" not in layout.denied:
        column = layout.quantities["H_test"].column
        if key_of(column.symbol) == "p":  # which is as often the axial load
            draft.warn(
                lacks(draft, "N_held") & draft.given("H_test"), PUSH_ASSUMED.about(heading=column.heading)
            )
    draft.refuse(
        lateral & draft.given("N_test") & np.isnan(draft["N_held"]) & np.isnan(draft["axial_ratio"]),
        "N_test is the peak load of a column; if this axial load was held constant, give it as N_held",
    )


def settle_eccentricity(draft: Draft, layout: Layout, moments: dict[str, np.ndarray]) -> None:
    """A column's test that gives a moment beside its load, and no eccentricity, had e = M/N."""
    if "e" in layout.denied or "N_test" not in draft or not (moments or "M_test" in draft):
        return
    unstated = lacks(draft, "e") & np.isnan(draft["e"]) & (draft["N_test"] > 0)
    arms = {name: 1000 * moment / draft["N_test"] for name, moment in moments.items()}
    headings = {name: q.column.heading for name, q in layout.moments.items()}
    if "e_bottom" in arms:
        rows = unstated & ~np.isnan(arms["e"] + arms["e_bottom"])
        for name, arm in arms.items():
            draft.put(name, rows, arm)
        bent = draft.given("e") | draft.given("e_bottom")
        draft.warn(rows & bent, E_FROM_END_MOMENTS.about(top=headings["e"], bottom=headings["e_bottom"]))
        return
    if not arms:
        arms["e"] = 1000 * draft["M_test"] / draft["N_test"]
        headings["e"] = layout.quantities["M_test"].column.heading
    draft.put("e", unstated, arms["e"])
    draft.warn(unstated & draft.given("e"), E_FROM_MOMENT.about(heading=headings["e"]))


def check_bow(draft: Draft, layout: Layout) -> None:
    if layout.quantities["bow"].unit_is_assumed:
        draft.warn(draft.given("bow") & (abs(draft["bow"]) <= _LARGEST_BOW_RATIO), BOW_AS_RATIO)


def lacks(draft: Draft, name: str) -> np.ndarray:
    """The rows that the field would change, and that give neither it nor another in its place."""
    column = ~draft.given("setup") | (draft["setup"] == "column")
    cantilever = draft["setup"] == "cantilever"
    if name == "e":
        in_pure_bending = draft.given("M_test") & ~draft.given("N_test")
        return column & ~in_pure_bending & ~_gives_any(draft, *ECCENTRICITY_FIELDS)
    if name == "e_bottom":
        return draft.given("e") & np.isnan(draft["e_bottom"])
    if name in ("setup", "H_test"):
        return column
    if name in ("N_held", AXIAL_LOAD):
        loaded_across = cantilever if name == "N_held" else ~column
        return loaded_across & np.isnan(draft["N_held"]) & np.isnan(draft["axial_ratio"])
    if name == SWAY_RESTRAINT:
        return cantilever & np.isin(draft["end_top"], ["", "pinned"])
    if name in (FIXED_TOP, FIXED_BASE):
        end = "end_top" if name == FIXED_TOP else "end_bottom"
        return ~cantilever & draft.given("L") & ~_gives_any(draft, "K", end)
    if name in ("K", *END_FIELDS):
        return draft.given("L") & ~_gives_any(draft, "K", *END_FIELDS)
    return ~draft.given(name)


def _gives_any(draft: Draft, *names: str) -> np.ndarray:
    return np.logical_or.reduce([draft.given(name) for name in names])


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


def settle_cantilever_top(draft: Draft) -> None:
    """A free top is a cantilever's default, and its base is fixed unless the table says otherwise."""
    cantilever = draft["setup"] == "cantilever"
    free, swaying = draft["end_top"] == FREE, draft["end_top"] == SWAYING
    draft.refuse(free & ~cantilever, "a free top is for setup = cantilever; for a column, give K")
    draft.refuse(
        swaying & ~cantilever,
        "ends in double curvature are for setup = cantilever; for a column, give e and e_bottom "
        "of opposite signs",
    )
    draft.clear("end_top", free)
    draft.put("end_top", swaying, "fixed")
    draft.put("end_bottom", cantilever & (draft["end_top"] == "fixed") & ~draft.given("end_bottom"), "fixed")
