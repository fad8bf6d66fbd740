"""Notes that a reader of the results must see before the figures."""

_CORRECTED, _WARNING = "Corrected: ", "Warning: "


def correction(text: str) -> str:
    """The data were read otherwise than they are written, since only that makes physical sense."""
    return _CORRECTED + text


def warning(text: str) -> str:
    """The data were read as they are written, but may mean something else."""
    return _WARNING + text


def is_urgent(note: str) -> bool:
    return note.startswith((_CORRECTED, _WARNING))


def urgent_first(notes: list[str]) -> list[str]:
    """Corrections, warnings, then the rest, each once."""
    return sorted(
        dict.fromkeys(notes), key=lambda note: (not note.startswith(_CORRECTED), not is_urgent(note))
    )


def warnings_in(notes: tuple[str, ...]) -> list[str]:
    return [note.removeprefix(_WARNING) for note in notes if note.startswith(_WARNING)]
