"""Each row's concrete strength with its test piece, and its kind of steel."""

import numpy as np

from cfst.reading.fields.layout import Layout
from cfst.reading.rows.draft import Draft
from cfst_fibre.columns import rows_by_key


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
