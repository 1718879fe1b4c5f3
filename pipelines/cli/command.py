"""What every command shares: `--json`, `--lang`, groups of options, and how it ends."""

import inspect
import locale
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from pipelines.cli import terminal
from pipelines.cli.answer import Answer, Output
from pipelines.errors import explain
from pipelines.messages import Message

_VALUES = {"str": "TEXT", "int": "N", "float": "NUMBER", "path": "PATH", "Path": "PATH"}


@dataclass(frozen=True)
class Group:
    """Marks a parameter as made by `build`, whose own parameters become options of the command."""

    build: Callable[..., Any]


def _output(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")] = False,
    lang: Annotated[
        Literal["en", "ru"] | None,
        typer.Option(envvar="WAGONLIFE_LANG", help="Language of the output. Default: the system's."),
    ] = None,
) -> Output:
    system = os.environ.get("LC_ALL") or os.environ.get("LANG") or locale.getlocale()[0] or ""
    return Output(lang or ("ru" if system.lower().startswith("ru") else "en"), as_json, lang or "ru")


OutputOptions = Annotated[Output, Group(_output)]


def _group(parameter: inspect.Parameter) -> Group | None:
    return next((mark for mark in get_args(parameter.annotation) if isinstance(mark, Group)), None)


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    flat: dict[str, inspect.Parameter] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        group = _group(parameter)
        flat |= _parameters(group.build) if group else {name: parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY)}
    return flat


def _call(function: Callable[..., Any], given: dict[str, Any]) -> Any:
    parameters = inspect.signature(function).parameters
    return function(
        **{
            name: _call(group.build, given) if (group := _group(one)) else given[name]
            for name, one in parameters.items()
        }
    )


class Commands(TyperGroup):
    """Lists the commands under their subjects, each with its whole first line."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        subjects: dict[str, list[tuple[str, str]]] = {}
        for name, command in self.commands.items():
            subject = getattr(command, "rich_help_panel", None)
            subjects.setdefault(subject if isinstance(subject, str) else "Commands", []).append(
                (name, command.help or "")
            )
        for subject, rows in subjects.items():
            with formatter.section(subject):
                formatter.write_dl(rows)


class _Command(TyperCommand):
    """Names an option's value in plain words, and not by its Python type."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for parameter in self.params:
            if isinstance(parameter, TyperOption) and not parameter.metavar and not parameter.is_flag:
                shown = (parameter.display_type_rich(ctx=ctx) or "str").strip("<>")
                parameter.metavar = _VALUES.get(shown.removeprefix("list[").removesuffix("]").split()[0], shown)
        super().format_options(ctx, formatter)


def register(app: typer.Typer, function: Callable[..., Answer | None], panel: str | None = None) -> None:
    """Add a command. Whatever goes wrong in it ends as a sentence on standard error and exit code 1."""

    def run(**given: Any) -> None:

        output = _call(_output, given)
        try:
            answer = _call(function, given)
            if answer is not None:
                terminal.show(answer, output)
        except (typer.BadParameter, typer.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("WAGONLIFE_DEBUG"):
                raise
            terminal.complain(explain(error), output.language)
            raise typer.Exit(1) from None
        raise typer.Exit(answer.exit_code if answer else 0)

    run.__signature__ = inspect.Signature(list((_parameters(function) | _parameters(_output)).values()))  # type: ignore[attr-defined]
    run.__annotations__ = {name: one.annotation for name, one in inspect.signature(run).parameters.items()}
    name = function.__name__.strip("_").replace("_", "-")
    app.command(name, cls=_Command, help=inspect.getdoc(function), rich_help_panel=panel)(run)


def one_of(**options: Any) -> None:
    """Wrong usage unless at most one of these options is given."""
    given = ["--" + name.replace("_", "-") for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise typer.BadParameter(f"{' and '.join(given)} exclude each other.")


def said(key: str, data: dict[str, Any], /, **values: Any) -> Answer:
    """An answer of one sentence."""
    from pipelines.reports.report import Report

    return Answer([Report(Message(key, **values))], data)
