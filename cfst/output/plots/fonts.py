"""Fonts for Chinese, Japanese and Korean text, which Matplotlib's own font lacks."""

import re
from functools import cache

from matplotlib import font_manager, patheffects
from matplotlib.figure import Figure
from matplotlib.text import Text

_EAST_ASIAN = re.compile("[\u2e80-\u9fff\uac00-\ud7af\uf900-\ufaff\uff00-\uffef]")
_FAMILIES = (
    *("Microsoft YaHei", "SimHei", "Yu Gothic", "Malgun Gothic"),  # Windows
    *("PingFang SC", "Hiragino Sans GB", "Arial Unicode MS", "Heiti TC"),  # macOS
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Source Han Sans SC"),
    *("WenQuanYi Micro Hei", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
)


@cache
def _installed() -> list[str]:
    names = set(font_manager.get_font_names())
    return [family for family in _FAMILIES if family in names]


def add_fallback_fonts(figure: Figure) -> None:
    """Let each text that needs one fall back on an installed East Asian font."""
    for ax in figure.axes:
        # A tick has no text until it is asked for.
        ax.get_xticklabels()
        ax.get_yticklabels()
    for text in figure.findobj(Text):
        if _EAST_ASIAN.search(text.get_text()):
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *_installed()])))
            # Drawn as outlines: many of these fonts are not TrueType, and come out blank if embedded as such.
            text.set_path_effects(text.get_path_effects() or [patheffects.Normal()])
