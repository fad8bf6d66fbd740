"""Telling which Windows code page a file was saved in."""

import re
from itertools import pairwise

# Earlier pages win a tie.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_SAMPLE_BYTES = 2**18

# charset-normalizer rates the Latin pages alike on a few place names. The right page is the
# one under which the letters belong to one language.
_ALPHABETS = (
    "äöüßé",  # German
    "àâæçéèêëîïôœùûüÿ",  # French
    "áéíñóúüàèòçï",  # Spanish, Catalan, Italian
    "áâãàçéêíóôõú",  # Portuguese
    "åäöæøé",  # Scandinavian
    "áðéíóúýþæö",  # Icelandic
    "ąćęłńóśźż",  # Polish
    "áäčďéěíĺľňóôŕřšťúůýž",  # Czech, Slovak
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian, Slovene
    "âçğıİîöşü",  # Turkish
    "ąčęėįšųūž",  # Lithuanian
    "āčēģīķļņšūž",  # Latvian
    "äöõüšž",  # Estonian
)
_LETTERS = [set(alphabet + alphabet.upper()) for alphabet in _ALPHABETS]
_WESTERN = set().union(*_LETTERS[:5])
_PUNCTUATION = set("\xa0°²–—‘’“”€…")


def likeliest_code_page(content: bytes) -> tuple[str, str] | None:
    """The code page, and a word that shows whether it is the right one."""
    from charset_normalizer import from_bytes

    first = re.search(rb"[\x80-\xff]", content)
    start = content.rfind(b"\n", 0, first.start() if first else 0) + 1
    words = [word for word in _WORD.findall(content[start : start + _SAMPLE_BYTES]) if not word.isascii()]
    sample = b" ".join(list(dict.fromkeys(words))[:500])
    latin = {page: text for page in _LATIN_PAGES if (text := _decoded(sample, page))}
    page = min(latin, key=lambda page: _misfit(latin[page]), default=None)
    if (
        page is None
        or re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f].){2}", sample)
        or _misfit(latin[page]) > 0.5
    ):
        best = from_bytes(sample, cp_isolation=list(_OTHER_PAGES)).best()
        if best is not None and (page is None or _misfit(latin[page]) > 0.1):
            page = best.encoding
    return None if page is None else (page, sample.decode(page, "replace").partition(" ")[0])


def _decoded(sample: bytes, page: str) -> str | None:
    try:
        return sample.decode(page)
    except UnicodeDecodeError:
        return None


def _misfit(text: str) -> float:
    """The share of special letters that no one language explains, or that break the case of a word."""
    letters = [letter for letter in text if not letter.isascii() and letter not in _PUNCTUATION]
    if not letters:
        return 0
    foreign = min(sum(letter not in alphabet for letter in letters) for alphabet in _LETTERS)
    # A list of cities may span western Europe.
    foreign_to_west = sum(letter not in _WESTERN for letter in letters)
    odd_case = sum(a.islower() and b.isupper() for a, b in pairwise(text))
    return (min(foreign, foreign_to_west + 0.25 * foreign) + odd_case) / len(letters)
