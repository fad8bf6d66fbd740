"""A table's cell, and how it is rounded for reading."""

Cell = str | int | float | None


def shown(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, int) or abs(cell) >= 10_000:
        return f"{cell:,.0f}"
    return f"{cell:,.6g}" if abs(cell) >= 10 else f"{cell:.4g}"
