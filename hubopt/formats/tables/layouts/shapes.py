"""Telling what kind of table a sheet holds."""

from hubopt.formats.tables.layouts.long_layout import LongLayout, headed_long_layout, plain_long_layout
from hubopt.formats.tables.layouts.long_table import read_long
from hubopt.formats.tables.layouts.matrix_layout import MatrixLayout, labelled_layout, plain_layout
from hubopt.formats.tables.layouts.matrix_reader import read_matrix
from hubopt.formats.tables.layouts.pairs import Pairs
from hubopt.formats.tables.layouts.place_columns import facts_in, headed_places
from hubopt.formats.tables.layouts.records import Records
from hubopt.formats.tables.sheets.sheet import Sheet

Shape = MatrixLayout | LongLayout | Records


def headed_shape(sheet: Sheet) -> Shape | None:
    """A shape that labels or headers leave in no doubt. Records are places."""
    if shape := labelled_layout(sheet) or headed_long_layout(sheet):
        return shape
    places = headed_places(sheet)
    return places if places and facts_in(places.header) else None


def plain_shape(sheet: Sheet) -> MatrixLayout | LongLayout | None:
    return plain_long_layout(sheet) or plain_layout(sheet)


def read_pairs(sheet: Sheet, role: str) -> Pairs:
    layout = labelled_layout(sheet) or headed_long_layout(sheet) or plain_shape(sheet)
    if layout is None:
        fault = "it holds no matrix, and no columns headed from and to" if sheet.head else "it is empty"
        raise sheet.error(f"{fault}. Correct it, or name another table with problem.tables.{role}")
    return read_long(layout, role) if isinstance(layout, LongLayout) else read_matrix(layout, role)
