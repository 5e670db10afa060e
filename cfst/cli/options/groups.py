"""How a group of options reaches a command as one typed argument.

An `@option_group` is a frozen dataclass. Each field is an `option(...)`, or is another group.
`@with_options(Group)` adds the options where it stands among click's own decorators, which sets their order
in --help, and gives the filled group to the argument that is annotated with it.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import wraps
from pathlib import Path
from typing import Any, ClassVar, Self, TypeVar, dataclass_transform

import click

from cfst.cli.messages import flag_for

Group = TypeVar("Group")
Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]
# Makes click's decorator for an option, given the name that its value will go by.
Flag = Callable[[str], Decorator]

PATH = click.Path(path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)


class Listed(click.Option):
    """An option that --help lists under its own heading."""

    def __init__(self, *arguments: Any, heading: str = "Options", **attributes: Any) -> None:
        super().__init__(*arguments, **attributes)
        self.heading = heading


def _flag(*spellings: str, **attributes: Any) -> Flag:
    return lambda name: click.option(*spellings, name, cls=Listed, **attributes)


def option(*spellings: str, **attributes: Any) -> Any:
    """A field of a group. The arguments are those of `click.option`, and a `heading`."""
    return field(metadata={"flag": _flag(*spellings, **attributes)})


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(option,))
def option_group(group: type[Group]) -> type[Group]:
    # `cfst --help` makes every group, so it is spared the methods that nothing calls.
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(group)


def plain_flag(name: str, kind: type, text: str, heading: str) -> Flag:
    """The flag for a field that is declared elsewhere. It gives None unless it is used."""
    flag = flag_for(name)
    if kind is bool:
        return _flag(f"{flag}/--no-{flag[2:]}", default=None, help=text, heading=heading)
    return _flag(flag, type=kind, help=text, heading=heading)


def with_default(text: str, name: str, default: Any) -> str:
    """A flag's help, with its default unless that is zero, empty or NaN."""
    if not default or default != default:
        return text
    if default is True:
        default = name
    elif isinstance(default, float):
        default = f"{default:g}"
    return f"{text}  [default: {default}]"


@option_group
class FlagTable:
    """A group with a flag for each field of another class, such as Specimen, which checks their values."""

    FLAGS: ClassVar[Mapping[str, Flag]]
    given: Mapping[str, Any]

    def among(self, *names: str) -> dict[str, Any]:
        """The value of each of these flags, or None. Unlike `given.get`, it refuses a misspelt name."""
        values = dict.fromkeys(self.FLAGS) | dict(self.given)
        return {name: values[name] for name in names}

    def replace(self, **values: object) -> Self:
        """A copy with these values; None takes a flag away."""
        return type(self)(given=_not_none({**self.given, **values}))


def given(group: object) -> dict[str, Any]:
    """The fields of a group that are not None, as keywords for a function that has defaults of its own."""
    return _not_none(vars(group))


def with_options(group: type, *only: str) -> Decorator:
    """Add a group's options. Of a FlagTable in it, `only` takes the named flags, in that order."""
    flags = dict(_flags(group, only))

    def decorate(command: Callback) -> Callback:
        (argument,) = (name for name, kind in command.__annotations__.items() if kind is group)

        @wraps(command)
        def gather(**values: Any) -> Any:
            own = {name: values.pop(name) for name in flags}
            return command(**values, **{argument: _filled(group, own)})

        for name, flag in reversed(flags.items()):
            flag(name)(gather)
        return gather

    return decorate


def _flags(group: Any, only: tuple[str, ...]) -> Iterator[tuple[str, Flag]]:
    if issubclass(group, FlagTable):
        yield from ((name, group.FLAGS[name]) for name in only or group.FLAGS)
        return
    for each in fields(group):
        if "flag" in each.metadata:
            yield each.name, each.metadata["flag"]
        else:
            yield from _flags(each.type, only)


def _filled(group: Any, values: Mapping[str, Any]) -> Any:
    if issubclass(group, FlagTable):
        return group(given=_not_none({name: values.get(name) for name in group.FLAGS}))
    return group(
        **{
            each.name: values[each.name] if "flag" in each.metadata else _filled(each.type, values)
            for each in fields(group)
        }
    )


def _not_none(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
