"""Which files hold tables, going by their names."""

from pathlib import Path

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
PARQUET = (".parquet", ".pq")
JSON = (".json", ".geojson", ".json.gz", ".geojson.gz")
_TEXTS = (".csv", ".tsv", ".tab", ".csv.gz", ".tsv.gz")
UNREAD = (".xlsb", ".numbers")


def has_suffix(path: Path, suffixes: tuple[str, ...]) -> bool:
    return path.name.lower().endswith(suffixes)


def holds_tables(path: Path) -> bool:
    """JSON may hold tables too, but only its content tells."""
    return path.is_dir() or has_suffix(path, WORKBOOKS + PARQUET + _TEXTS + UNREAD)


def stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem
