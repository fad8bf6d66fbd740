"""From a path to an Instance, whatever the format."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from hubopt import registry
from hubopt.errors import HubOptError, InputError, PluginError
from hubopt.formats.benchmark import parse_benchmark
from hubopt.formats.instance_json import parse_instance
from hubopt.formats.text import read_text
from hubopt.hookspecs import ReaderSpec
from hubopt.model.instance import Instance


def read(
    path: str | PathLike[str],
    *,
    layout: str = "auto",
    section: str | None = None,
    capacity_path: str | PathLike[str] | None = None,
    nodes: int | None = None,
) -> Instance:
    """Read a JSON instance, benchmark text, or a format that a plugin adds."""
    path = Path(path).expanduser()
    benchmark_options = {
        "layout": None if layout == "auto" else layout,
        "section": section,
        "capacity_path": capacity_path,
        "nodes": nodes,
    }
    if reader := _plugin_reader(path):
        _refuse(benchmark_options, path)
        return _read_with(reader, path)
    is_json = ".json" in map(str.lower, path.suffixes)
    # Only the prose of a benchmark file can hold letters, and it is skipped.
    text = read_text(path, errors="strict" if is_json else "replace")
    if is_json or text[:100].lstrip().startswith("{"):
        _refuse(benchmark_options, path)
        return parse_instance(path, text if is_json else read_text(path))
    capacities = None if capacity_path is None else Path(capacity_path).expanduser()
    section = None if section is None else str(section)
    return parse_benchmark(path, text, layout=layout, section=section, capacity_path=capacities, nodes=nodes)


def _refuse(options: Mapping[str, object], path: Path) -> None:
    for key, value in options.items():
        if value is not None:
            raise InputError(f"{key} does not apply to a file such as {path}")


def _plugin_reader(path: Path) -> ReaderSpec | None:
    name = path.name.lower()
    readers = [s for s in registry.specs(ReaderSpec) if name.endswith(tuple(map(str.lower, s.suffixes)))]
    if len(readers) > 1:
        raise PluginError(
            f"the readers {' and '.join(s.name for s in readers)} both claim {path}; uninstall one"
        )
    return readers[0] if readers else None


def _read_with(reader: ReaderSpec, path: Path) -> Instance:
    if not path.exists():
        raise InputError(f"{path}: no such file")
    try:
        instance = reader.read(path)
    except HubOptError:
        raise
    except Exception as error:
        raise PluginError(
            f"the reader {reader.name} failed on {path}: {type(error).__name__}: {error}"
        ) from error
    if not isinstance(instance, Instance):
        raise PluginError(f"the reader {reader.name} returned {type(instance).__name__}, not an Instance")
    return instance
