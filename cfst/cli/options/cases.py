"""How `show`, `plot` and `export` choose cases from a results file."""

from pathlib import Path
from typing import TYPE_CHECKING

from cfst.cli.options.groups import option, option_group
from cfst_common.errors import InputError

if TYPE_CHECKING:
    from cfst.results.results import Results


@option_group
class CaseChoice:
    ids: tuple[str, ...] = option(
        "--id", multiple=True, metavar="ID", help="Only this case. May be repeated."
    )
    positions: tuple[int, ...] = option(
        "--position",
        type=int,
        multiple=True,
        metavar="N",
        help="Only the case at this position, counting from 0. May be repeated.",
    )
    warned: tuple[str, ...] = option(
        "--warned",
        multiple=True,
        metavar="CODE",
        help="Only cases with a warning of this code. Repeat it for those with any of several.",
    )
    not_warned: tuple[str, ...] = option(
        "--not-warned",
        multiple=True,
        metavar="CODE",
        help="Leave out cases with a warning of this code. May be repeated.",
    )

    @property
    def named(self) -> tuple[str, ...] | tuple[int, ...]:
        """The ids or positions of the cases that are asked for one by one."""
        return self.ids or self.positions

    def load(self, file: Path) -> "Results":
        from cfst.api.batches import load

        if self.ids and self.positions:
            raise InputError("choose cases either by --id or by --position")
        results = load(file)
        if self.named:
            try:
                results = results[self.named]
            except (KeyError, IndexError) as error:
                raise InputError(f"{file}: {error}") from error
        return self._by_warnings(file, results) if self.warned or self.not_warned else results

    def _by_warnings(self, file: Path, results: "Results") -> "Results":
        kept = results
        if self.warned:
            kept = kept[kept.warned(*self.warned)]
        if self.not_warned:
            kept = kept[~kept.warned(*self.not_warned)]
        if not len(kept):
            flags = [f"--warned {code}" for code in self.warned]
            flags += [f"--not-warned {code}" for code in self.not_warned]
            raise InputError(f"{file}: {' '.join(flags)} leaves no case, out of {len(results):,}")
        return kept
