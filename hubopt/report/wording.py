"""Numbers and names, as short as a reader wants them."""

from hubopt.model.summary import printable


def rounded(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e13 else f"{value:.4g}"


def weight(kg: float) -> str:
    return f"{rounded(kg / 1000)} t" if kg >= 1000 else f"{rounded(kg)} kg"


def percent(share: float) -> str:
    """A small share never shows as 0%, nor a large one as 100%."""
    if 1e-12 < share < 0.0005:
        return "under 0.1%"
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-12 else f"{share:.1%}".replace(".0%", "%")


def change(before: float, after: float) -> str:
    if abs(after - before) <= 1e-9 * before:
        return "no change"
    size = percent(abs(after / before - 1)) if before else rounded(after)
    return f"{size} {'less' if after < before else 'more'}"


def against(before: float, after: float, name: str) -> str:
    return f"as {name}" if (text := change(before, after)) == "no change" else f"{text} than {name}"


def tick(value: float, largest: float) -> str:
    """All ticks of an axis are in one unit, which its `largest` decides."""
    for size, suffix in ((1e9, "bn"), (1e6, "M")):
        if value and 2 * size <= largest < 1e13:
            return f"{value / size:,.7g}{suffix}"
    return f"{value + 0.0:,.7g}"


def longitude(degrees: float, _: float) -> str:
    return _degrees((degrees + 180) % 360 - 180, "E", "W")


def latitude(degrees: float, _: float) -> str:
    return _degrees(degrees, "N", "S") if abs(degrees) <= 90 else ""


def _degrees(degrees: float, positive: str, negative: str) -> str:
    size = round(abs(degrees), 6)
    return f"{size:.8g}°{'' if size in (0, 180) else positive if degrees > 0 else negative}"


def shortened(name: str, length: int = 24) -> str:
    """Cut in the middle, since names that begin alike often differ at the end."""
    name = printable(name)
    return name if len(name) <= length else f"{name[: length - length // 3 - 1]}…{name[-(length // 3) :]}"
