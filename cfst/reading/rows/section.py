"""Each row's sides, bending axis, shape, inner parts and materials, from what the table gives."""

import re

import numpy as np

from cfst.reading.fields.layout import Layout
from cfst.reading.rows.draft import Draft
from cfst_fibre.columns import rows_by_key
from cfst_fibre.fields import BAR_FIELDS, INNER_SECTION_FIELDS

_ROUNDING = 0.005  # a radius printed to three figures is still half the side
_LEAST_BORE = 0.9  # of D − 2t; a smaller Di is not the tube's own bore
_ELLIPSE = re.compile(r"EHS|[Ee]llip|[Oo]val")
_TITLED_AS = {"square": "rectangular", "double-skin": "circular", "double-tube": "circular"}


def _among(words: np.ndarray, *choices: str) -> np.ndarray:
    return np.logical_or.reduce([words == choice for choice in choices])


def settle_sides(draft: Draft, layout: Layout) -> np.ndarray:
    """Leave D, and B if there is a second side. Returns the rows whose D may be a diameter."""
    by_depth = draft.given("H")
    if "H" in draft:
        D, H = draft["D"], draft.pop("H")
        both = by_depth & draft.given("D") & (D != H)
        draft.refuse(both, lambda i: f"D = {D[i]:g} and H = {H[i]:g} are both given; leave one blank")
        draft.put("D", by_depth, H)
    by_width = draft.given("B") & ~draft.given("D")
    if by_width.any():
        _size_by_width(draft, layout, by_width)
    draft.refuse(np.isnan(draft["D"]), "D is missing")
    headed_as_diameter = "D" in layout.quantities and not layout.quantities["D"].kind
    return ~by_depth & headed_as_diameter


def _size_by_width(draft: Draft, layout: Layout, rows: np.ndarray) -> None:
    shape, width = draft["shape"], layout.quantities["B"]
    two_sided = _among(shape, "rectangular", "elliptical", "round-ended")
    lost = two_sided | ((shape == "") & (not layout.width_stands_alone))
    draft.refuse(rows & lost, "D is missing: only the width B is given")
    draft.put("shape", rows & (shape == ""), "square")
    _square_outside(draft, rows, "square")
    draft.put("D", rows, draft["B"])
    polygons = rows & _among(shape, "polygonal", "hexagonal", "octagonal")
    if width.kind == "side":
        sides = np.select([shape == "hexagonal", shape == "octagonal"], [6, 8], draft["sides"])
        draft.put("D", polygons & (sides > 2), draft["B"] / np.tan(np.pi / sides))
        draft.clear("B", polygons)
    elif width.kind != "width":
        heading = width.column.heading
        draft.refuse(
            polygons,
            lambda i: (
                f"for shape {shape[i]}, {heading!r} could be the size across flats or one side; "
                f'say --map D="{heading}" for the first, or head it "Side length"'
            ),
        )


def _square_outside(draft: Draft, rows: np.ndarray, shape: str) -> None:
    """Our double-skin and double-tube are circular. One with sides is that shape, with an inner tube."""
    filled = rows & (draft["shape"] == "double-tube")
    double = filled | (rows & (draft["shape"] == "double-skin"))
    draft.refuse(double & ~draft.given("Di"), "Di is missing")
    draft.put("fci", filled & ~draft.given("fci"), draft["fc"])
    draft.put("shape", double, shape)


def turn_to_axis(draft: Draft, layout: Layout) -> None:
    """Make D the side in the plane of bending."""
    stated, D, B = draft.pop("axis"), draft["D"], draft["B"]
    axis = np.array([layout.axes.get(word, word) for word in stated], object)
    oblong = draft.given("B") & (D != B)
    draft.refuse(
        oblong & (axis == "unknown"),
        "axis y is the major axis in the Eurocodes and the minor in AISC, and the table does not show which; "
        "write major or minor, or say --map axis=major or --map axis=minor",
    )
    turned = oblong & ((axis == "y") | ((axis == "strong") & (D < B)) | ((axis == "weak") & (D > B)))
    draft.put("D", turned, B)
    draft.put("B", turned, D)


def settle_shape(draft: Draft, may_be_diameter: np.ndarray, titled: np.ndarray) -> None:
    """Infer a missing shape: a diameter alone, two sides, or a corner radius of half the side."""
    D, B, has_width = draft["D"], draft["B"], draft.given("B")
    half = np.where(has_width, np.minimum(D, B), D) / 2
    rounded = abs(draft["r"] - half) <= _ROUNDING * half
    draft.put("r", rounded, half)
    unstated = ~draft.given("shape")
    if unstated.any():
        _infer_shape(draft, unstated, rounded, may_be_diameter)
        _doubt_inferred_shape(draft, unstated, titled)
    if "Di" in draft:
        draft.put("shape", draft.given("Di") & (draft["shape"] == "circular"), "double-skin")
        draft.put("shape", draft.given("fci") & (draft["shape"] == "double-skin"), "double-tube")
        _square_outside(draft, has_width & (B != D), "rectangular")
    if rounded.any():
        draft.put("r", rounded & _among(draft["shape"], "circular", "double-skin", "double-tube"), 0.0)


def _infer_shape(draft: Draft, rows: np.ndarray, rounded: np.ndarray, may_be_diameter: np.ndarray) -> None:
    """Each line overrules those above it."""
    has_width = draft.given("B")
    diameter_alone = ~has_width & ~draft.given("r") & (may_be_diameter | draft.given("Di"))
    draft.put("shape", rows & has_width, "square")
    draft.put("shape", rows & (rounded | diameter_alone), "circular")
    draft.put("shape", rows & has_width & (draft["B"] != draft["D"]), "rectangular")
    draft.put("shape", rows & (draft["sides"] > 4), "polygonal")
    draft.refuse(
        ~draft.given("shape"),
        "shape is missing, and one size does not tell it; add B, or --map shape=square",
    )


def _doubt_inferred_shape(draft: Draft, rows: np.ndarray, titled: np.ndarray) -> None:
    """The row's id, or the words above it, may speak of another shape."""
    if _ELLIPSE.search("\n".join(draft["id"])):
        named = np.array([bool(_ELLIPSE.search(name)) for name in draft["id"]])
        draft.mark_unmodelled(rows & named, "another shape, perhaps (its id, with no shape given)")
    doubted = rows & (titled != "") & ~draft.given("r") & ~draft.given("sides")
    if doubted.any():
        shape = draft["shape"]
        draft.refuse(
            doubted & (titled != np.array([_TITLED_AS.get(name, name) for name in shape], object)),
            lambda i: (
                f"shape is missing: the sizes suggest {shape[i]}, the words above the row do not; "
                "add a shape column, or --map shape=NAME"
            ),
        )


def settle_inner_parts(draft: Draft, layout: Layout) -> None:
    """Parts that the table tells too little of are left out, and the row says so."""
    if "Di" in draft and "ti" not in draft:  # the tube's own bore, unless it is far too small for that
        void = draft.given("Di") & (draft["Di"] < _LEAST_BORE * (draft["D"] - 2 * draft["t"]))
        draft.pop("Di")
        draft.mark_unmodelled(void, f"an inner tube or void with no ti ({layout.column_of('Di')})")
    if "ti" in draft and "Di" in draft:
        single = ~draft.given("Di") & ~draft.given("ti")
        draft.clear("fyi", single & (draft["shape"] != "double-skin"))
    _keep_if_complete(draft, layout, "bars", needed=BAR_FIELDS)
    _keep_if_complete(
        draft, layout, "an inner I-section", needed=INNER_SECTION_FIELDS, optional=("fy_inner",)
    )


def _keep_if_complete(
    draft: Draft, layout: Layout, part: str, needed: tuple[str, ...], optional: tuple[str, ...] = ()
) -> None:
    """A row has the part if it gives the first of its fields, or leaves that blank and gives the second."""
    in_table = [name for name in (*needed, *optional) if name in draft]
    if not in_table:
        return
    first, second = in_table[0], needed[1]
    present = draft.given(first) | (np.isnan(draft[first]) & draft.given(second))
    for name in needed:
        lacking = present & np.isnan(draft[name])
        missing = "count" if name == "bars" else name
        draft.mark_unmodelled(lacking, f"{part} with no {missing} ({layout.column_of(first)})")
        present &= ~lacking
    for name in in_table:
        draft.clear(name, ~present)


def settle_test_piece(draft: Draft, layout: Layout, implied: np.ndarray) -> None:
    """Reconcile the piece that each row's strength column implies (fcu) with the row's own fc_type."""
    pieces = draft["fc_type"].copy()
    pairs = zip(implied.tolist(), pieces.tolist(), strict=True)
    for (kind, stated), positions in rows_by_key(pairs).items():
        rows = np.zeros(draft.count, bool)
        rows[positions] = True
        if kind == "ambiguous":
            if not stated:
                cause = "fc_type is missing, and fck could be a cylinder or a prism strength"
                draft.refuse(rows & draft.given("fc"), cause)
        elif kind and not stated.startswith(kind):
            if stated and not kind.startswith(stated) and len(layout.strengths) == 1:
                draft.refuse(rows, f"fc_type = {stated!r}, but the heading of fc says {kind}")
            pieces[rows] = kind
    draft.columns["fc_type"] = pieces


def check_inner_fill(draft: Draft, layout: Layout) -> None:
    if kind := layout.quantities["fci"].kind:
        differs = np.array([not (piece or "cylinder").startswith(kind) for piece in draft["fc_type"]])
        draft.refuse(differs & draft.given("fci"), f"fci is a {kind} strength and fc is not; give both alike")


def settle_steel(draft: Draft, layout: Layout) -> None:
    """A Ramberg–Osgood exponent suggests stainless steel, but other steels are given one too."""
    unstated = draft.given("n_steel") & ~draft.given("steel_type")
    draft.mark_unmodelled(
        unstated, f"stainless steel, perhaps, with no steel_type ({layout.column_of('n_steel')})"
    )
    draft.clear("n_steel", draft["steel_type"] != "stainless")
