"""What goes into each table of a report."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from . import _published, _sensitivity
from ._layout import MARK, Table
from ._results import HashResult, LengthResult
from ._subjects import label
from ._verdict import Statistic

# A figure's key -> its heading and decimal places.
_Columns = Mapping[str, tuple[str, int]]

_DIFFUSION: _Columns = {
    "mean_b": ("mean B", 4),
    "p": ("P %", 4),
    "delta_b": ("ΔB", 4),
    "delta_p": ("ΔP %", 4),
    "i_dc": ("I_DC %", 4),
}
_UNIFORMITY: _Columns = {
    "mean_t": ("mean T", 2),
    "q": ("Q %", 4),
    "delta_t": ("ΔT", 4),
    "delta_q": ("ΔQ %", 4),
}
_COLLISIONS: _Columns = {
    **{
        key: (heading, 0)
        for key, heading in zip(_published.HIT_KEYS, ["0 hits", "1", "2", "3", "4+"], strict=True)
    },
    "kl_paper": ("KL paper", 6),
    "kl_corrected": ("KL corr.", 6),
    "d_byte": ("mean d", 2),
    "delta_d_byte": ("Δd", 2),
}
_EARLIER_NOTE = (
    "The schemes from Yang21-296 on are as the paper prints them: published, not measured here."
)
_CAO_NOTE = "Cao18-195 had 16,383 draws."


def all_tables(
    results: Sequence[HashResult], featured: HashResult, draws_a_length: int
) -> list[Table]:
    by_length = f"Up to {draws_a_length:,} random messages of each length in bytes."
    return [
        _sensitivity.table(featured.sensitivity),
        _paper_table(
            "Table 2. Diffusion and confusion",
            _DIFFUSION,
            [_rows(result.name, result.diffusion, _DIFFUSION) for result in results],
            "B is the number of digest bits that change when one message bit is flipped.",
        ),
        _paper_table(
            "Table 3. Uniformity",
            _UNIFORMITY,
            [_rows(result.name, result.uniformity, _UNIFORMITY) for result in results],
            f"T is the number of draws on which one digest bit changes. {_CAO_NOTE}",
        ),
        _paper_table(
            "Table 4. Collisions",
            _COLLISIONS,
            [_collision_rows(result) for result in results],
            "A hit is an equal byte in the same place of both digests. The ideal is the theory "
            "corrected for a short first byte, which the paper's theory takes for 8 random bits. "
            "KL is the divergence from each theory, in bits. d is the absolute difference per "
            f"byte, and Δd its distance from the paper's 85.33. {_CAO_NOTE}",
        ),
        _length_table(
            "Added test: avalanche against length (digest bits changed, %)",
            results,
            lambda row: row.changed_bits,
            1,
            by_length,
        ),
        _length_table(
            "Added test: avalanche against length (zero blocks, %)",
            results,
            lambda row: row.zero_blocks,
            2,
            by_length,
        ),
        _block_sum_table(results),
        _summary(results),
    ]


def _measured(figure: Statistic, places: int) -> str:
    return f"{figure.value:.{places}f}{'' if figure.within_sampling_error else MARK}"


def _printed(value: float | None, places: int, agrees: bool | None = None) -> str:
    return "-" if value is None else f"{value:.{places}f}{MARK if agrees is False else ''}"


def _verdict(verdicts: Iterable[bool | None]) -> str:
    known = [verdict for verdict in verdicts if verdict is not None]
    return "-" if not known else "yes" if all(known) else "NO"


def _rows(name: str, figures: Mapping[str, Statistic], columns: _Columns) -> list[list[str]]:
    cells = [(figures[key], places) for key, (_, places) in columns.items()]
    within = _verdict(figure.within_sampling_error for figure, _ in cells)
    rows = [
        [label(name), "measured", *(_measured(figure, places) for figure, places in cells), ""],
        ["", "ideal", *(_printed(figure.ideal, places) for figure, places in cells), within],
    ]
    if any(figure.published is not None for figure, _ in cells):
        printed = [_printed(f.published, places, f.agrees_with_published) for f, places in cells]
        rows.append(
            ["", "published", *printed, _verdict(f.agrees_with_published for f, _ in cells)]
        )
    return rows


def _collision_rows(result: HashResult) -> list[list[str]]:
    rows = _rows(result.name, result.collisions, _COLLISIONS)
    counts = [_printed(count, 0) for count in result.paper_hit_theory]
    rows.insert(
        2, ["", "paper's theory", *counts, "-", "-", f"{_published.IDEAL_BYTE_DIFFERENCE}", "-", ""]
    )
    return rows


def _paper_table(title: str, columns: _Columns, groups: list[list[list[str]]], note: str) -> Table:
    earlier = [
        [
            name,
            "published",
            *(
                _printed(_published.FIGURES[name].get(key), places)
                for key, (_, places) in columns.items()
            ),
            "",
        ]
        for name in _published.EARLIER_SCHEMES
    ]
    header = ["hash", "", *(heading for heading, _ in columns.values()), "within error"]
    return Table(title, header, [*groups, earlier], f"{note} {_EARLIER_NOTE}")


def _length_table(
    title: str,
    results: Sequence[HashResult],
    pick: Callable[[LengthResult], Statistic],
    places: int,
    note: str,
) -> Table:
    rows = [
        [
            label(result.name),
            _printed(pick(result.by_length[0]).ideal, places),
            *(_measured(pick(row), places) for row in result.by_length),
        ]
        for result in results
    ]
    header = ["hash", "ideal", *(f"{row.length} B" for row in results[0].by_length)]
    return Table(title, header, [rows], note, word_columns=1)


def _block_sum_table(results: Sequence[HashResult]) -> Table:
    rows = [
        [
            label(result.name),
            "{} to {}".format(*result.block_sum_range),
            f"0 to {(1 << result.block_bits) - 1}",
            _measured(result.block_sum, 4),
            _printed(result.block_sum.ideal, 4),
            _count_outside([row.block_sum for row in result.by_length]),
        ]
        for result in results
    ]
    return Table(
        "Added test: the sum of the blocks",
        ["hash", "residues seen", "possible", "clustering", "ideal", "lengths failed"],
        [rows],
        "The residue is (10^l - the sum of a digest's blocks) mod 2^m. Clustering is 1 if all "
        "residues are equal. A hash other than QHFM has a block in each byte.",
        word_columns=1,
    )


def _count_outside(figures: Sequence[Statistic]) -> str:
    return f"{sum(not figure.within_sampling_error for figure in figures)} of {len(figures)}"


def _summary(results: Sequence[HashResult]) -> Table:
    rows = [
        [label(result.name), *("pass" if passed else "FAIL" for passed in result.passed.values())]
        for result in results
    ]
    header = ["hash", *(test.replace("_", " ") for test in results[0].passed)]
    note = "Passing these tests is no evidence of collision or preimage resistance."
    return Table("Summary", header, [rows], note, word_columns=1)
