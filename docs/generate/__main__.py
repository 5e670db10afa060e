"""Regenerate the docs' figures and tables: `python -m docs.generate`, from the top of the checkout."""

from importlib import import_module
from pathlib import Path

import click

from cfst.reading.database import calibration_programmes, read_database
from cfst_fibre.specimens.specimen import Specimen
from docs.generate.markdown import fill_blocks

DOCS = Path(__file__).parent.parent
# `sections` needs other collections of tests, and so is a command of its own.
TOPICS = sorted({path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - {"markdown", "sections"})
_EXISTING = click.Path(exists=True, path_type=Path)


@click.command()
@click.argument("topics", nargs=-1, type=click.Choice(TOPICS))
@click.option("--database", type=_EXISTING, help="A copy of the Composite Column Database.")
def main(topics: tuple[str, ...], database: Path | None) -> None:
    """Regenerate TOPICS, or all. A table that needs data which is not given stays as it is."""
    tests = None
    if database is not None:
        programmes = set(calibration_programmes())
        tests = [
            row for row in read_database([database]) if isinstance(row, Specimen) and row.source in programmes
        ]
    for topic in topics or TOPICS:
        module = import_module(f"docs.generate.{topic}")
        blocks = module.generate(DOCS / "figures", tests)
        placed = set().union(*(fill_blocks(page, blocks) for page in DOCS.rglob("*.md")))
        if placed != set(blocks):
            raise click.ClickException(f"no page has a place for {', '.join(set(blocks) - placed)}")
        click.echo(f"{topic}: {len(blocks)} tables")


main()
