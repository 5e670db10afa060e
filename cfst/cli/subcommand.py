"""What every subcommand does alike: its help is set out under headings, and no flag is lost in silence."""

from collections import Counter
from typing import Any

import click

from cfst.cli.messages import note


class Subcommand(click.Command):
    @classmethod
    def like(cls, name: str, command: click.Command) -> "Subcommand":
        kept: dict[str, Any] = {
            key: getattr(command, key) for key in ("callback", "params", "help", "short_help")
        }
        return cls(name, **kept)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, order = self.make_parser(ctx).parse_args(list(args))
        for option, times in Counter(order).items():
            if times > 1 and not option.multiple:
                note(f"{max(option.opts, key=len)} is given {times} times; only the last counts")
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                sections.setdefault(getattr(option, "heading", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
