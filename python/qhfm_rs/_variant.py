"""qhfmx-256, which a reader must never take for one of the paper's instances."""

from ._native import Params

VARIANT = Params.from_name("qhfmx-256")


def label(name: str, params: object) -> str:
    return f"{name} (this project's variant)" if params == VARIANT else name
