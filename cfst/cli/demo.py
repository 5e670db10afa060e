"""cfst demo"""

from pathlib import Path
from typing import Any

import click

from cfst.cli.messages import exit_with

STUB = "C140-1"
BEAM_COLUMN = "scp1-1-3"


@click.command(short_help="Score the models on the bundled tests and curves, with a report and figures.")
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default="cfst-demo",
    show_default=True,
    metavar="FOLDER",
    help="Where to write. An earlier demo's files there are replaced.",
)
def command(output: Path) -> None:
    """Solve the 115 bundled tests, score the models on them and on the bundled curves, and save it all.

    \b
    Examples:
      cfst demo
      cfst demo -o first-look
    """
    import cfst
    from cfst.output.report.page import check_report
    from cfst.reading.arguments import specimen_named
    from cfst_common.sheet import Sheet

    check_report(output / "report.html", [])
    output.mkdir(parents=True, exist_ok=True)
    tests = cfst.paper_tests()
    results = cfst.run(tests, path=output / "paper-tests.h5", overwrite=True, jobs=1)
    scores = cfst.validate()
    click.echo(scores)

    scores.report(output / "report.html")
    scores.plot("curves", path=output / "measured-curves.png")
    written = {
        "paper-tests.h5": "every test's results and curve, by the default model",
        "report.html": "the scores, and every predicted curve over its measurement",
        "measured-curves.png": "twelve of those, from the default model's best to its worst",
    }
    column = results[BEAM_COLUMN]
    figures: dict[str, tuple[Any, str]] = {
        "predicted-measured.png": (scores, "predicted against measured load, for each model"),
        "stub-curve.png": (results[STUB], f"load against strain of the stub {STUB}"),
        "stub-laws.png": (cfst.laws(specimen_named(tests, STUB)), "its steel and concrete laws"),
        "column-curve.png": (column, f"load against deflection of the beam-column {BEAM_COLUMN}"),
        "column-stresses.png": (column.fibres(), "its mesh at the peak, coloured by stress"),
    }
    for name, (drawable, caption) in figures.items():
        drawable.plot(path=output / name)
        written[name] = caption
    click.echo("\n" + Sheet.of_pairs(f"In {output}:", written).text())
    click.echo(
        "\nNext:\n"
        "  cfst run --shape circular --D 140 --t 4 --fy 355 --fc 40 --L 2000 --e 20\n"
        "  cfst validate --model my_law.py -o report.html"
    )
    exit_with(results.exit_status)
