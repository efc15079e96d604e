"""Writes docs/api.md from the docstrings: python -m tests.api_reference."""

import importlib
import inspect
import re
import textwrap
from pathlib import Path

from tests.contract.discovery import LAYERS

PAGE = Path(__file__).parents[1] / "docs" / "api.md"

PACKAGES = [f"pymoo_ext.{name}" for name in sorted([*LAYERS, "study"])]

INTRODUCTION = """\
# API reference

Every public name, with its docstring. The classes also have the methods of the pymoo classes that
they extend; all else is private. A method that several classes share is shown once, under the first
of them. `python -m tests.api_reference` writes this page."""


def markdown(docstring):
    """A docstring in Google's style, as Markdown."""
    text, *sections = re.split(r"^([A-Z][a-z]+):\n", inspect.cleandoc(docstring), flags=re.M)
    parts = [prose(text)]
    for title, indented in zip(sections[::2], sections[1::2], strict=True):
        body = textwrap.dedent(indented).strip()
        if title == "Example":
            parts.append(f"```text\n{body}\n```")
        elif title == "Returns":
            parts.append(f"Returns: {prose(body)}")
        else:
            items = re.sub(r"^(\S+):", r"- ``\1``:", body, flags=re.M)
            parts.append(f"{title}:\n\n{prose(items)}")
    return "\n\n".join(parts)


def prose(text):
    """Code in single backticks, and no markup by accident in the formulas around it."""
    pieces = text.strip().split("``")
    pieces[::2] = [re.sub(r"([*<])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def call(name, function):
    """The signature without annotations, whose text differs between versions of Python."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name not in ("self", "cls")
    ]
    return f"{name}{inspect.Signature(parameters)}"


def members(kind):
    """The documented public methods and properties that the class adds to pymoo's."""
    ours = [base for base in reversed(kind.__mro__) if base.__module__.startswith("pymoo_ext")]
    stock = {name for base in kind.__mro__ if base not in ours for name in vars(base)} | {"opt"}
    for name, member in {k: v for base in ours for k, v in vars(base).items()}.items():
        is_method = inspect.isfunction(member) or isinstance(member, classmethod)
        is_new = name not in stock and not name.startswith("_")
        if is_new and (is_method or isinstance(member, property)) and member.__doc__:
            yield call(name, getattr(kind, name)) if is_method else name, member.__doc__


def entry(name, target, seen):
    """``seen`` holds the members that an earlier class has already shown."""
    is_class = inspect.isclass(target)
    yield f"### {name}"
    yield f"`{call(name, target.__init__ if is_class else target)}`"
    yield markdown(target.__doc__)
    for label, docstring in members(target) if is_class else ():
        if (label, docstring) not in seen:
            seen.add((label, docstring))
            yield f"#### `{name}.{label}`"
            yield markdown(docstring)


def page():
    modules = [importlib.import_module(name) for name in PACKAGES]
    index = ["| Package | Names |", "|---|---|"]
    for module in modules:
        links = ", ".join(f"[{name}](#{name.lower()})" for name in module.__all__)
        index.append(f"| `{module.__name__}` | {links} |")
    parts = [INTRODUCTION, "\n".join(index)]
    for module in modules:
        parts += [f"## {module.__name__}", markdown(module.__doc__)]
        seen = set()
        for name in module.__all__:
            parts += entry(name, getattr(module, name), seen)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
