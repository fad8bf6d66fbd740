"""A Parquet file as a sheet, read a batch at a time."""

import re
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.cells import as_cell
from hubopt.formats.tables.sheets.sheet import MAX_COLUMNS, Cell, Sheet
from hubopt.formats.tables.suffixes import stem

_BATCH_CELLS = 2**16
_MAX_ROWS = 2**26
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


class ParquetSheet(Sheet):
    is_secondary = True

    def __init__(self, path: Path, options: Options) -> None:
        super().__init__(stem(path), str(path), path.name, options)
        self._path = path

    def grid(self) -> Iterator[Sequence[Cell]]:
        try:
            import pyarrow
            from pyarrow import parquet
        except ImportError:
            raise self.error("Parquet needs pyarrow; install hubopt with its [parquet] extra") from None
        try:
            with parquet.ParquetFile(self._path, pre_buffer=False) as file:
                if file.metadata.num_rows > _MAX_ROWS:
                    raise self.error(f"{file.metadata.num_rows:,} rows are over the limit of {_MAX_ROWS:,}")
                names, order = file.schema_arrow.names, _column_order(file.schema_arrow)
                yield [_UNNAMED_INDEX.sub("", names[column]) for column in order]
                size = max(_BATCH_CELLS // min(len(order) or 1, MAX_COLUMNS), 256)
                for batch in file.iter_batches(size, use_threads=False):
                    yield from zip(*(_cells(batch.column(column)) for column in order), strict=True)
        except (pyarrow.ArrowException, OSError):
            raise self.error("the file is cut short, damaged or no Parquet; write it again") from None


def _column_order(schema: Any) -> list[int]:
    """Pandas stores its index last. It comes first here, unless it only counts rows of records."""
    names = schema.names
    index = [name for name in (schema.pandas_metadata or {}).get("index_columns", ()) if name in names]
    is_matrix = all(name.isdecimal() for name in names if name not in index)
    labels = [
        names.index(name)
        for name in index
        if is_matrix or not _UNNAMED_INDEX.fullmatch(name) or "int" not in str(schema.field(name).type)
    ]
    return labels + [column for column, name in enumerate(names) if name not in index]


def _cells(column: Any) -> list[Cell]:
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.dictionary_decode()
    kind = column.type
    if types.is_floating(kind) or types.is_decimal(kind):
        # By way of text, a float32 of 4.711 does not become 4.71099996.
        values = (column if types.is_float64(kind) else column.cast("string")).cast("float64").to_pylist()
        return ["" if value is None or value != value else value for value in values]
    if types.is_binary(kind) or types.is_large_binary(kind):
        return list(map(_from_bytes, column.to_pylist()))
    if types.is_duration(kind) or types.is_nested(kind):
        return ["" if value is None else as_cell(value) for value in column.to_pylist()]
    return list(column.cast("string").fill_null("").to_pylist())


def _from_bytes(value: bytes | None) -> str:
    """GeoParquet holds a point as well-known binary."""
    if value and len(value) == 21 and value.startswith(b"\x01\x01\0\0\0"):
        return "POINT ({!r} {!r})".format(*struct.unpack("<dd", value[5:]))
    return (value or b"").decode(errors="replace")
