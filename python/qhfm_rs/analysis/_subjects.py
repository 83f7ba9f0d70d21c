"""One face for every hash under test: QHFM, a hashlib name, or a function."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from .. import INSTANCES, Hasher, Params, authors, hash_many
from .._bits import BitString
from .._variant import label
from ._hash import Hash, HashFunction, caller
from ._sample import Digests

HashSpec = Params | str | Hash | HashFunction


@dataclass(frozen=True)
class Subject:
    name: str
    digest_bits: int
    hash_all: Callable[[Sequence[BitString]], list[bytes]]
    # For QHFM: the set that was asked for, and the one that the authors' conventions make of it.
    instance: Params | None = None
    params: Params | None = None
    takes_bits: bool = False

    @property
    def block_bits(self) -> int:
        return self.params.bits_per_node if self.params else min(8, self.digest_bits)

    @property
    def instance_name(self) -> str | None:
        return self.instance.name if self.instance else None

    def digests(self, messages: Sequence[BitString]) -> Digests:
        joined = b"".join(self.hash_all(messages))
        return np.frombuffer(joined, np.uint8).reshape(len(messages), -1)


def resolve(spec: HashSpec, program: authors.Program | None, threads: int | None) -> Subject:
    if isinstance(spec, str):
        is_qhfm = spec.lower().startswith("qhfm")
        spec = Params.from_name(spec) if is_qhfm else Hash(_from_hashlib(spec), name=spec.lower())
    if isinstance(spec, Params):
        return _qhfm(spec, program, threads)
    if not isinstance(spec, Hash) and not callable(spec):
        raise TypeError(
            f"a hash must be a Params, a name, a Hash or a callable, not {type(spec).__name__}"
        )
    name, bits, digest_of = caller(spec)
    takes_bits = isinstance(spec, Hash) and spec.takes_bits
    return Subject(name, bits, lambda batch: list(map(digest_of, batch)), takes_bits=takes_bits)


def named_apart(subjects: Sequence[Subject]) -> Iterable[Subject]:
    """The second hash called f becomes "f (2)"."""
    wanted, taken = {subject.name for subject in subjects}, set[str]()
    for subject in subjects:
        name, count = subject.name, 1
        while name in taken or (count > 1 and name in wanted):
            count += 1
            name = f"{subject.name} ({count})"
        taken.add(name)
        yield replace(subject, name=name)


def _qhfm(instance: Params, program: authors.Program | None, threads: int | None) -> Subject:
    params = authors.params(instance, program=program) if program else instance

    def hash_bits(message: BitString) -> bytes:
        hasher = Hasher(message.data[:-1], params)
        hasher.update_bits(message.digits(max(0, 8 * len(message.data) - 8)))
        return hasher.digest()

    def hash_all(messages: Sequence[BitString]) -> list[bytes]:
        if not any(message.spare for message in messages):
            return hash_many([message.data for message in messages], params, threads)
        with ThreadPoolExecutor(threads) as pool:
            runs = (messages[start : start + 64] for start in range(0, len(messages), 64))
            hashed = pool.map(lambda run: [hash_bits(message) for message in run], runs)
            return [digest for run in hashed for digest in run]

    return Subject(instance.name, params.digest_bits, hash_all, instance, params, takes_bits=True)


def _from_hashlib(name: str) -> HashFunction:
    try:
        empty = hashlib.new(name.lower(), usedforsecurity=False)
    except (ValueError, TypeError):
        instances = ", ".join(label(*instance) for instance in INSTANCES.items())
        raise ValueError(
            f"unknown hash {name!r}: choose from {instances}, or a hashlib name such as sha256"
        ) from None
    if empty.digest_size == 0:
        raise ValueError(f"{name} has no fixed digest length")
    return lambda data: hashlib.new(name.lower(), data, usedforsecurity=False)
