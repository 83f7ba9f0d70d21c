"""What else a file may be, if it is read as lines only for want of a better guess."""

import re
from collections import Counter
from itertools import pairwise

_LINES = 200
_WRAPPED_WIDTHS = range(40, 121)


def about(head: str) -> str | None:
    lines = [line.rstrip() for line in head.split("\n")[:_LINES]]
    filled = [line for line in lines if line]
    if _is_markup(filled):
        return "XML or HTML, whose tags become part of the messages: save its texts as CSV or JSON"
    if _is_a_table(filled):
        return "a table, whose whole rows become the messages: name a column with --field"
    if _is_wrapped(lines):
        return "wrapped paragraphs, which are cut at every line: join each, or give each a file"
    return None


def _is_markup(lines: list[str]) -> bool:
    if not lines or not re.match(r"\s*<[?!A-Za-z]", lines[0]):
        return False
    return bool(re.search(r"<\?xml|<!doctype|</[\w:.-]+>|/>", "\n".join(lines), re.I))


def _is_a_table(lines: list[str]) -> bool:
    """Nearly every row has as many cells. In prose, a space follows a comma or a semicolon."""
    unquoted = [re.sub(r'"[^"]*"', "", line).strip(" ") for line in lines]
    for separator in [r"\t", r"\|", r";(?! )", r",(?! )", r"(?<=[^\s.?!]) {2,}"]:
        counts = Counter(len(re.findall(separator, line)) for line in unquoted)
        if any(cells and rows >= max(3, 0.9 * len(lines)) for cells, rows in counts.items()):
            return True
    return False


def _is_wrapped(lines: list[str]) -> bool:
    """Many lines end in mid-sentence, just where the next word would not have fitted."""
    lengths = sorted(len(line) for line in lines if line)
    if len(lengths) < 4 or (width := lengths[len(lengths) * 9 // 10]) not in _WRAPPED_WIDTHS:
        return False
    broken = sum(
        len(line) + 1 + len(following.split()[0]) > 0.92 * width and line[-1] not in ".?!"
        for line, following in pairwise(lines)
        if line and following.lstrip()[:1].islower()
    )
    has_sentences = any(re.search(r"\w[.?!]( |$)", line) for line in lines)
    return has_sentences and broken >= max(2, 0.4 * len(lengths))
