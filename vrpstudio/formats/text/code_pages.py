"""Which code page a text is in, when it is not Unicode."""

import re

from vrpstudio.formats.text.sizes import PIECE
from vrpstudio.formats.text.vocabulary import terms_of, vocabulary, words_of

SAMPLE_BYTES = 100_000
HEAD_LETTERS = 400  # of the cells that are not ASCII: enough to hold the header
WESTERN = "cp1252"
CODE_PAGES = [
    *(f"cp{page}" for page in (*range(1250, 1258), 850, 866, 874, 932, 949)),
    *("mac_roman", "iso8859_2", "koi8_r", "gb18030", "big5", "euc_jp"),
]
# Another code page read as Western shows runs of accents, or symbols and capitals inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{3}|[a-z][À-Þ]|[ƒˆ˜†‡‰¤¦¨¬¯¸ýþðÝÞÐ]|[‚„‹›ŠŽšžŸ¡-¿×÷][a-z]|[a-z][‚„‹›ŠŽšžŸ¢-©±¹]"
)
_HANJA = re.compile(r"[\u4e00-\u9fff\uf900-\ufaff]")


def guess_code_page(data: bytes) -> str | None:
    """Western unless that reads as nonsense: a few names are too little for statistics."""
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = _foreign_cells(data)
    pages = _pages_with_most_known_words(words)
    if len(pages) == 1:
        return pages[0]
    western = words.decode(WESTERN, errors="replace").replace("\u00a0", " ")
    fits = "\ufffd" not in western and WESTERN in pages
    if fits and len(_NOT_WESTERN.findall(western)) * 10 <= len(western.split()):
        return WESTERN
    best = from_bytes(words, cp_isolation=pages, threshold=0.5).best()
    if (not best or best.encoding == "cp949") and "gb18030" in pages and _is_chinese(words):
        return "gb18030"
    return best.encoding if best else WESTERN if fits else None


def _pages_with_most_known_words(words: bytes) -> list[str]:
    """A header such as "Ilość" or "纬度" is a word in only its own code page."""
    known, scores = vocabulary().words, {}
    for page in CODE_PAGES:
        try:
            head = re.findall(r"\w+", words.decode(page)[:HEAD_LETTERS])
        except UnicodeDecodeError:
            continue
        terms = terms_of(word for text in head if not text.isascii() for word in words_of(text))
        scores[page] = len({t for t in terms if len(t.encode()) > 4 and t in known})
    return [page for page in scores if scores[page] == max(scores.values())] or CODE_PAGES


def _foreign_cells(data: bytes) -> bytes:
    """The first of the cells that are not ASCII."""
    words, start = b"", 0
    while start < len(data) and len(words) < SAMPLE_BYTES:
        end = data.rfind(b"\n", start, start + PIECE) + 1
        end = end if end and start + PIECE < len(data) else start + PIECE
        if not (piece := data[start:end]).isascii():
            cells = re.split(rb"[,;\t\r\n]", piece)
            words += b" ".join(cell for cell in cells if not cell.isascii()) + b" "
        start = end
    return words[: words.rfind(b" ", 0, SAMPLE_BYTES)]


def _is_chinese(words: bytes) -> bool:
    """Common Chinese characters read as Korean are hangul mixed with hanja, which Korean is not."""
    try:
        chinese = _HANJA.findall(words.decode("gb2312"))
    except UnicodeDecodeError:
        return False
    common = sum(letter.encode("gb2312") < b"\xd8" for letter in chinese)
    hanja = len(_HANJA.findall(words.decode("cp949", errors="replace")))
    return common >= 0.9 * len(chinese) and hanja > 0.1 * len(chinese)
