"""Which files hold tables, going by their names."""

from pathlib import Path

WORKBOOKS = (".xlsx", ".xlsm")
_TEXTS = (".csv", ".tsv", ".tab", ".csv.gz", ".tsv.gz")
UNREAD = (".xls", ".xlsb", ".ods", ".numbers")


def holds_tables(path: Path) -> bool:
    return path.is_dir() or path.name.lower().endswith(WORKBOOKS + _TEXTS + UNREAD)
