"""task=plugins"""

from hubopt import registry
from hubopt.cli.request import Request
from hubopt.model.summary import printable


def run(request: Request) -> None:
    rows = [("kind", "name", "package", "handles", "")]
    for spec, package, version in registry.entries():
        handles = getattr(spec, "objectives", None) or getattr(spec, "suffixes", ())
        kind = next(name for base, name in registry.KINDS.items() if isinstance(spec, base))
        rows.append((kind, spec.name, f"{package} {version}", ",".join(handles), spec.description))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(
            printable("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
        )
    for spec, *_ in registry.entries():
        registry.find_entry(type(spec), spec.name)  # Refuses a name that two packages claim.
