"""Axes, labels and saving, so that every figure looks the same. Matplotlib's own settings are left alone."""

import sys
from functools import partial
from pathlib import Path
from typing import Any, cast

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, ScalarFormatter

from cfst.output.plots.fonts import add_fallback_fonts
from cfst.output.targets import check_figure_name
from cfst_common.files import FilePath, replacing
from cfst_common.text import printable

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555", "#B8A800")
_DOTS_PER_INCH = 300
# Journals ask for embedded TrueType fonts, and refuse the Type 3 fonts that Matplotlib writes by default.
_TRUE_TYPE: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}


class _Figure(Figure):
    """Embeds its fonts as `finish` does when users save it themselves."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with matplotlib.rc_context(_TRUE_TYPE):
            super().savefig(*arguments, **options)


def new_figure(width: float = 6.0, height: float = 4.2) -> Figure:
    """A figure that `plt.show()` and notebooks display if pyplot is in use, and that needs no screen."""
    if "matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules:
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained", FigureClass=_Figure)
    return _Figure(figsize=(width, height), layout="constrained")


def styled(ax: Axes | None = None) -> Axes:
    """The given axes, or those of a new figure, in the house style."""
    if ax is None:
        ax = new_figure().add_subplot()
    if not ax.has_data():
        ax.set_prop_cycle(color=COLOURS)
    ax.grid(color="0.9", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)
            formatter.set_useMathText(True)
            formatter.set_powerlimits((-4, 6))
    # Strains have long labels, which run together at Matplotlib's usual spacing.
    if isinstance(locator := ax.xaxis.get_major_locator(), AutoLocator):
        locator.set_params(nbins=5, steps=[1, 2, 5, 10], min_n_ticks=3)
    return ax


def literal(text: str) -> str:
    """Users' text for a label: Matplotlib reads `$` as maths and hides a label that starts with `_`."""
    escaped = printable(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def finish(drawn: Axes | Figure, path: FilePath | None = None) -> Figure:
    """The figure, saved to `path` if given, in the format that its suffix names."""
    figure = drawn if isinstance(drawn, Figure) else cast(Figure, drawn.figure.figure)
    add_fallback_fonts(figure)
    if "ipykernel" in sys.modules:
        figure._repr_mimebundle_ = partial(_shown_inline, figure)  # type: ignore[attr-defined]
    if path is not None:
        check_figure_name(Path(path))
        with replacing(path) as aside, matplotlib.rc_context(_TRUE_TYPE):
            figure.savefig(aside, dpi=_DOTS_PER_INCH)
        _close(figure)
    return figure


def _shown_inline(figure: Figure, **_: Any) -> dict[str, Any]:
    """A notebook shows a cell's value, and then every open figure. Closing this one shows it once."""
    if "inline" in matplotlib.get_backend():
        _close(figure)
    return {}


def _close(figure: Figure) -> None:
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close(figure)
