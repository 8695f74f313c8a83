"""Print the API schema, addresses and commands of the source tree that is the working folder, as JSON.

It is run against each release as well as today's code, so it asks only Django and its libraries.
"""

import argparse
import json
import re
from pathlib import Path

import django
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize


def addresses(resolver, prefix="", namespace=""):
    """Yield each URL name, which may be empty, with its address, as in `/cases/{number}/`."""
    for each in resolver.url_patterns:
        pattern = prefix + each.pattern.regex.pattern.removeprefix("^")
        if isinstance(each, URLResolver):
            yield from addresses(each, pattern, f"{namespace}{each.namespace}:" if each.namespace else namespace)
        else:
            for address, _ in normalize(pattern):
                yield namespace + each.name if each.name else "", "/" + re.sub(r"%\((\w+)\)s", r"{\1}", address)


def arguments(command, parser):
    """Return what the parser and its subcommands accept, under names such as `settle --basis` and `load argument 1`."""
    found, position = {command: {}}, 0
    for action in parser._actions:  # argparse has no public way to list them
        position += not action.option_strings
        for name in action.option_strings or [f"argument {position}"]:
            found[f"{command} {name}"] = {
                "takes": "nothing" if action.nargs == 0 else "a value",
                "many": action.nargs in ("*", "+") or isinstance(action, argparse._AppendAction),
                "required": action.required and action.nargs != "*",
                "enum": action.choices and [str(each) for each in action.choices],
                "within": command,
            }
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                found |= arguments(f"{command} {name}", subparser)
    return found


def main():
    django.setup()
    from drf_spectacular.generators import SchemaGenerator

    import iso_portal

    assert Path(iso_portal.__file__).parents[1].samefile("."), f"{iso_portal.__file__} is not of this tree"
    commands = {}
    for name, app in get_commands().items():
        if Path(app.partition(".")[0]).is_dir():
            commands |= arguments(name, load_command_class(app, name).create_parser("iso-portal", name))
    schema = SchemaGenerator().get_schema(public=True)
    described = {"schema": schema, "addresses": list(addresses(get_resolver())), "commands": commands}
    print(json.dumps(described, default=str))


if __name__ == "__main__":
    main()
