"""From files and folders to sheets, and from a name under `tables` to one of them."""

import re
import shlex
from os import PathLike
from pathlib import Path

from hubopt.errors import InputError
from hubopt.formats.tables.options import Options
from hubopt.formats.tables.sheets.delimited import TextSheet
from hubopt.formats.tables.sheets.frame import FrameSheet
from hubopt.formats.tables.sheets.sheet import Sheet, listing
from hubopt.formats.tables.sheets.workbook import Workbook
from hubopt.formats.tables.suffixes import UNREAD, WORKBOOKS, holds_tables
from hubopt.formats.tables.vocabulary import words
from hubopt.model.labels import suggestion


class Sources:
    """The sheets under one path. A file that is named twice is opened once."""

    def __init__(self, path: Path | None, options: Options) -> None:
        self.path, self._options = path, options
        self._opened: dict[Path, list[Sheet]] = {}
        self.sheets = [] if path is None else self._open(path)

    def named(self, role: str, given: object) -> list[Sheet]:
        """The sheet that a value of `tables` names, or all sheets of the file that it names."""
        if not isinstance(given, str | int | PathLike):
            return [FrameSheet(role, given, self._options)]
        name = str(given)
        if exact := [sheet for sheet in self.sheets if name in (sheet.name, sheet.label)]:
            return exact
        folders = [Path()] if self.path is None else [Path(), self.path.parent]
        for folder in [self.path, *folders] if self.path and self.path.is_dir() else folders:
            if (file := folder / Path(name).expanduser()).is_file():
                return self._open(file)
        if close := [sheet for sheet in self.sheets if words(name) and words(sheet.name) == words(name)]:
            return close
        names = [sheet.name for sheet in self.sheets]
        inside = f", nor a table of {self.path}{suggestion(name, names)}, which has {listing(names, 20)}"
        raise InputError(f"problem.tables.{role}: {name!r} is no file{inside if names else ''}")

    def stem_of(self, sheet: Sheet) -> str:
        """The name of the file that holds nothing but this sheet, which may say more than "Sheet1"."""
        return next(
            (path.stem for path, sheets in self._opened.items() if sheets == [sheet] and path.is_file()), ""
        )

    def _open(self, path: Path) -> list[Sheet]:
        key = path.resolve()
        if key not in self._opened:
            self._opened[key] = self._folder(path) if path.is_dir() else open_file(path, self._options)
        return self._opened[key]

    def _folder(self, folder: Path) -> list[Sheet]:
        try:
            # Excel and macOS leave lock files and metadata beside the real ones.
            files = sorted(f for f in folder.iterdir() if f.is_file() and not f.name.startswith((".", "~$")))
        except OSError as error:
            raise InputError(f"{folder} cannot be read: {error.strerror}") from None
        tables = [file for file in files if holds_tables(file) or file.suffix.lower() == ".txt"]
        if not tables:
            raise InputError(f"{folder} holds no .csv or .xlsx file")
        return [sheet for file in tables for sheet in self._open(file)]


def open_file(path: Path, options: Options) -> list[Sheet]:
    try:
        with path.open("rb") as file:
            is_zip = file.read(4) == b"PK\x03\x04"
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if path.suffix.lower() in UNREAD:
        raise InputError(f"{path}: {path.suffix} files are not read; save it as .xlsx or CSV")
    if is_zip or path.suffix.lower() in WORKBOOKS:
        return list(Workbook(path, options).sheets)
    return [TextSheet(path, options)]


def setting_for(role: str, sheet: Sheet) -> str:
    """The override that chooses a sheet, in a form that a shell and Hydra both accept."""
    name = sheet.label if isinstance(sheet, TextSheet) else sheet.name
    if not re.fullmatch(r"[\w.\-]+", name, re.ASCII):
        plain = "_".join(words(sheet.name))
        name = plain if plain.isascii() and plain else shlex.quote(f'"{name}"')
    return f"problem.tables.{role}={name}"
