"""Installed fonts for the letters that matplotlib's own font lacks."""

import logging
from functools import lru_cache

from matplotlib import font_manager

# It has a placeholder for every letter. Naming it spares a warning for each.
_LAST_RESORT = "Last Resort"


def fallbacks_for(text: str) -> list[str]:
    usual = font_manager.findfont(font_manager.FontProperties())
    return _fallbacks(_lacking(usual, frozenset(text)))


def _lacking(font: str, letters: frozenset[str]) -> frozenset[str]:
    face = font_manager.get_font(font)
    return frozenset(letter for letter in letters if not face.get_char_index(ord(letter)))


@lru_cache(maxsize=64)
def _fallbacks(missing: frozenset[str]) -> list[str]:
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    fonts, chosen = {font.name: font.fname for font in upright if font.weight in (400, "normal")}, []
    for name in sorted(fonts, key=lambda name: (name.startswith(_LAST_RESORT), "Sans" not in name, name)):
        if not missing or name.startswith(_LAST_RESORT):
            break
        try:
            left = _lacking(fonts[name], missing)
        except (OSError, RuntimeError):  # matplotlib's list outlives the fonts in it.
            continue
        if left != missing:
            chosen.append(name)
        missing = left
    if missing:
        letters = "".join(sorted(missing)[:10])
        logging.getLogger("hubopt").warning("No installed font has %s, so the plot shows boxes.", letters)
        chosen += [name for name in fonts if name.startswith(_LAST_RESORT)]
    return chosen
