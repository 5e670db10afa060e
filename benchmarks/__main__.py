"""Print every benchmark as Markdown tables."""

import os
import platform
import tempfile
from pathlib import Path

import click

_GROUPS = ("curves", "features", "lateral", "start-up", "scaling")


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(_GROUPS))
@click.option("--quick", is_flag=True, help="Leave out the million specimens, which need 12 GB of disk.")
def main(groups: tuple[str, ...], quick: bool) -> None:
    """Run the named GROUPS of benchmarks, or all of them."""
    from benchmarks import processes

    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as name:
        for group in groups or _GROUPS:
            if group == "curves":
                from benchmarks import curves

                curves.report(Path(name))
            elif group == "features":
                from benchmarks import features

                features.report(Path(name))
            elif group == "lateral":
                from benchmarks import lateral

                lateral.report()
            elif group == "start-up":
                processes.start_up(Path(name))
            else:
                processes.scaling(Path(name), quick)


main()
