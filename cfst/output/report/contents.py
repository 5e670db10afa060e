"""What a validation says, in its printout and in its report."""

from dataclasses import dataclass, field

from cfst.output.workbench import workbench_sheet
from cfst_common.sheet import Sheet
from cfst_validation.scoring.curve_card import CurveCard
from cfst_validation.scoring.curve_scores import PLAIN_GROUPS
from cfst_validation.scoring.peak_card import PeakCard
from cfst_validation.scoring.scorecard import Scorecard

GROUPINGS = {"overall": None, "shape": "shape", "member-type": "member_type", "programme": "source"}
PEAK_LEGEND = (
    "Mean, median and COV are of measured/predicted. MAPE: mean |predicted − measured|/measured. "
    "±10 %: percentage of tests within 10 %. Rows out of range are scored, and counted in n."
)
CURVE_LEGEND = (
    "Gap: root-mean-square gap in load, over the measured peak; stubs are followed to a strain of 0.03. "
    "Shape gap: the same once the prediction is scaled to the measured peak. Strain error: "
    "|ln(predicted/measured)| of the deformation at 95 % of the peak. The last is a median over the curves, "
    "and the rest are means. Members are scored on deflection; other has double and preloaded tubes, "
    "and the axial records of longer columns."
)


@dataclass
class Contents:
    """`notes` say how the files were read. `fitted` and `unchecked` name models whose scores need a note."""

    title: str
    peaks: PeakCard
    cautions: list[str]
    notes: list[str]
    definitions: dict[str, str] = field(default_factory=dict)
    curves: CurveCard | None = None
    curve_title: str = ""
    curve_cautions: list[str] = field(default_factory=list)
    fitted: set[str] = field(default_factory=set)
    unchecked: set[str] = field(default_factory=set)

    def statistics(self, card: Scorecard, by: str | None = None, *, common: bool = False) -> Sheet:
        """Those of curves each have the few words that must stand beside them."""
        records = card.statistics(by, common=common)
        if card is self.curves:
            records = [
                {**record, "note": self._note(record["predictor"], record["tests"])} for record in records
            ]
        return workbench_sheet(records)

    def _note(self, name: str, group: str) -> str:
        fitted = ["fitted to these curves"] if name in self.fitted and group in PLAIN_GROUPS else []
        return "; ".join([*fitted, "not fully checked"] if name in self.unchecked else fitted)


def needs_common_table(card: Scorecard) -> bool:
    """Whether the tests that every predictor scores are some, but not all."""
    return card.coverage_differs and any(contest.common.any() for contest in card.contests)
