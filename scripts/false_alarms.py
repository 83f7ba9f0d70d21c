"""Counts the reports in which a sound hash fails a test. docs/statistics.md has the outcome."""

import argparse
import hashlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from qhfm_rs import analysis

BITS = [32, 33, 64, 128, 195, 256, 509, 512]
CORPORA = {
    "one letter": ["a"],
    "three words": ["ab", "cd", "hello"],
    "ten sentences": [f"This is sentence number {index} of a small corpus." for index in range(10)],
    "2,000 lines": [f"line {index} of a larger corpus" for index in range(2000)],
}
DRAWS = [2, 10, 100, 1000, 10_000]


def sound_hash(bits: int, seed: int) -> analysis.Hash:
    """BLAKE2b, cut short, and salted anew for each report."""
    salt = f"{bits} {seed}".encode()

    def function(data: bytes) -> int:
        return int.from_bytes(hashlib.blake2b(data, salt=salt).digest()) >> 512 - bits

    return analysis.Hash(function, bits=bits)


def failed_tests(case: tuple[str, int, int]) -> list[list[str]]:
    corpus, draws, seed = case
    hashes = [sound_hash(bits, seed) for bits in BITS]
    report = analysis.analyze(hashes, corpus=CORPORA[corpus], draws=draws, seed=seed)
    return [[test for test, passed in r.passed.items() if not passed] for r in report.results]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50, help="for each corpus and count of draws")
    parser.add_argument("--draws", type=int, nargs="+", default=DRAWS)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for draws in options.draws:
            cases = [
                (corpus, draws, (draws * len(CORPORA) + index) * options.seeds + seed)
                for index, corpus in enumerate(CORPORA)
                for seed in range(options.seeds)
            ]
            reports = [tests for found in pool.map(failed_tests, cases) for tests in found]
            alarms = sum(map(bool, reports))
            by_test = Counter(test for tests in reports for test in tests)
            by_bits = {b: sum(map(bool, reports[i :: len(BITS)])) for i, b in enumerate(BITS)}
            print(f"{draws} draws: {alarms} of {len(reports)}, {alarms / len(reports):.2%}")
            print(f"  by test {dict(by_test)}\n  by bits {by_bits}", flush=True)


if __name__ == "__main__":
    main()
