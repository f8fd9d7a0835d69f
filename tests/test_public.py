"""All that users may rely on, against the list in public.txt.

A line of that list may be added, or gain an optional argument, but is never taken away.
`python tests/test_public.py` prints today's list.
"""

import dataclasses
import importlib
import inspect
import pkgutil
from pathlib import Path

import nbformat

import hwlib
from hwlib import cli
from hwlib.reports._catalogue import notebooks
from hwlib.reports._execute import facts


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    return str(inspect.Signature(bare))


def python_names():
    found = [module.name for module in pkgutil.walk_packages(hwlib.__path__, "hwlib.")]
    for name in ["hwlib", *sorted(name for name in found if "._" not in name)]:
        module = importlib.import_module(name)
        for key in sorted(module.__all__):
            item = getattr(module, key)
            if not inspect.isclass(item):
                yield f"{name}.{key}{signature(item)}"
            elif issubclass(item, Exception):
                yield f"{name}.{key}({item.__base__.__name__})"
            else:
                yield f"{name}.{key}{signature(item)}"
                yield from (f"{name}.{key}.{member}" for member in members(item))


def members(cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    for name in sorted(name for name in {*dir(cls), *fields} if not name.startswith("_")):
        member = getattr(cls, name, None)
        yield name + (signature(member) if inspect.isfunction(member) else "")


def notebook_names():
    for book in notebooks().values():
        for parameter in book.parameters.values():
            unit = f" [{parameter.unit}]" if parameter.unit.isascii() and parameter.unit else ""
            yield f"{book.path.name} parameter {parameter.name} = {parameter.default!r}{unit}"
        for table in facts(nbformat.read(book.path, as_version=4), "results"):
            yield from (f"{book.path.name} result {key}" for key in table)


def commands():
    for name, command in cli._hwlib.commands.items():
        yield " ".join(["hwlib", name, *(word for p in command.params for word in p.opts)])


def surface():
    return [*python_names(), *notebook_names(), *commands()]


def test_public_surface_is_as_listed():
    listed = Path(__file__).with_name("public.txt").read_text(encoding="utf-8")
    assert surface() == listed.splitlines()


def test_the_manual_names_every_function_and_class():
    manual = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    for line in python_names():
        parts = line.split("(")[0].split(".")
        if parts[1] not in ("figures", "cli"):
            assert parts[:3][-1] in manual, line


if __name__ == "__main__":
    print("\n".join(surface()))
