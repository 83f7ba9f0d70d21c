"""What the readers share."""

from collections.abc import Iterable, Sequence

MAX_RECORD = 1 << 20
DEFAULT_FIELDS = ("abstract", "text")

# The line that a record starts on, and its text.
Record = tuple[int, str | None]


class BrokenRecord(ValueError):
    def __init__(self, line: int, reason: str) -> None:
        super().__init__(f"line {line}: {reason}")
        self.reason = reason


def matching_fields(names: Sequence[str], field: str | None) -> list[int]:
    """Where the texts are. More than one place is an ambiguity."""
    folded = [name.strip().casefold() for name in names]
    for wanted in DEFAULT_FIELDS if field is None else [field]:
        for spellings, spelling in [(names, wanted), (folded, wanted.strip().casefold())]:
            if places := [index for index, name in enumerate(spellings) if name == spelling]:
                return places
    return []


def choose_field(names: Sequence[str], field: str | None, line: int) -> int:
    places = matching_fields(names, field)
    if len(places) > 1:
        raise BrokenRecord(line, f"{len(places)} fields are named {names[places[0]]!r}")
    if not places:
        wanted = " or ".join(f'"{name}"' for name in (DEFAULT_FIELDS if field is None else [field]))
        raise BrokenRecord(
            line,
            f"there is no field {wanted}, only {_listed(names)}: choose one with --field, "
            "or give --format lines",
        )
    return places[0]


def _listed(names: Iterable[str]) -> str:
    return ", ".join(repr(name[:40]) for name in list(names)[:50]) or "none at all"


def encoded(text: str, line: int) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        raise BrokenRecord(
            line,
            "not valid UTF-8, or text in the encoding that was marked or given: "
            "name the file's own, as in --encoding cp1252",
        ) from None


def check_is_text(line: str, number: int) -> None:
    if "\0" in line:
        raise BrokenRecord(number, "holds a NUL, so this is not a text file")
