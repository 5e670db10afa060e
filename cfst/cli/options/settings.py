"""The solver's settings as flags, made from the fields of `Settings`."""

from collections.abc import Mapping
from typing import ClassVar

from cfst.cli.options.groups import Flag, FlagTable, plain_flag, with_default
from cfst_solvers.settings import DEFAULTS, SETTINGS

# Those that can move a peak.
PEAK_SETTINGS = ("solver", "mesh", "stations", "strain_limit", "hinge_length")
# `moment-curvature` and the batch options list these among their own flags, and not under "Solver".
_LISTED_ELSEWHERE = ("curvatures", "curves")


def setting_help(name: str) -> str:
    return with_default(SETTINGS[name].meaning, name, DEFAULTS[name])


def _solver_flags() -> dict[str, Flag]:
    names = [name for name in SETTINGS if name not in (*_LISTED_ELSEWHERE, "strains")]
    names.insert(names.index("max_strain") + 1, "strains")  # a stub's two flags go together
    kinds = {name: str if SETTINGS[name].kind is tuple else SETTINGS[name].kind for name in names}
    return {name: plain_flag(name, kind, setting_help(name), "Solver") for name, kind in kinds.items()}


class SettingFlags(FlagTable):
    """`given` holds keywords for `Settings`, or for a function that passes them on."""

    FLAGS: ClassVar[Mapping[str, Flag]] = _solver_flags()

    @property
    def strains(self) -> str | None:
        return self.given.get("strains")

    @property
    def curves(self) -> bool | None:
        return self.given.get("curves")
