"""One face for every hash under test: QHFM, a hashlib name, or a callable."""

import hashlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .. import INSTANCES, Hasher, Params, authors, hash_many
from .._bits import BitString
from . import _published

# A row of bytes for each message.
Digests = NDArray[np.uint8]


class _HashObject(Protocol):
    def digest(self) -> bytes: ...


HashFunction = Callable[[bytes], bytes | _HashObject]
HashSpec = Params | str | HashFunction


@dataclass(frozen=True)
class Subject:
    name: str
    digest_bits: int
    block_bits: int
    # What the blocks add up to if the probabilities are not rounded.
    block_total: int
    published: dict[str, float]
    _hash_all: Callable[[Sequence[BitString]], list[bytes]]

    def digests(self, messages: Sequence[BitString]) -> Digests:
        joined = b"".join(self._hash_all(messages))
        return np.frombuffer(joined, np.uint8).reshape(len(messages), -1)


def label(name: str) -> str:
    """The name for a reader, who must not take this project's variant for the paper's."""
    return f"{name} (this project's variant)" if name == "qhfmx-256" else name


def resolve(spec: HashSpec, program: authors.Program | None, threads: int | None) -> Subject:
    if isinstance(spec, Params):
        return _qhfm(spec, program, threads)
    if isinstance(spec, str):
        if spec.lower().startswith("qhfm"):
            return _qhfm(Params.from_name(spec), program, threads)
        return _foreign(spec.lower(), _from_hashlib(spec))
    if callable(spec):
        return _foreign(str(getattr(spec, "__name__", type(spec).__name__)), spec)
    raise TypeError(f"a hash must be a Params, a name or a callable, not {type(spec).__name__}")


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

    published = _published.FIGURES.get(instance.name, {})
    total = 10**params.digits
    return Subject(
        instance.name, params.digest_bits, params.bits_per_node, total, published, hash_all
    )


def _from_hashlib(name: str) -> HashFunction:
    try:
        empty = hashlib.new(name.lower(), usedforsecurity=False)
    except (ValueError, TypeError):
        raise ValueError(
            f"unknown hash {name!r}: choose from {', '.join(map(label, INSTANCES))}, "
            "or a hashlib name such as sha256"
        ) from None
    if empty.digest_size == 0:
        raise ValueError(f"{name} has no fixed digest length")
    return lambda data: hashlib.new(name.lower(), data, usedforsecurity=False)


def _foreign(name: str, function: HashFunction) -> Subject:
    def hash_bytes(data: bytes) -> bytes:
        result: object = function(data)
        digest = result.digest() if hasattr(result, "digest") else result
        if not isinstance(digest, bytes | bytearray):
            raise TypeError(
                f"{name} must return bytes or a hash object, not {type(digest).__name__}"
            )
        return bytes(digest)

    size = len(hash_bytes(b"size"))

    def hash_all(messages: Sequence[BitString]) -> list[bytes]:
        # The count of unused bits keeps a bit string apart from its padding.
        digests = [hash_bytes(data + bytes([spare]) if spare else data) for data, spare in messages]
        if any(len(digest) != size for digest in digests):
            raise ValueError(f"{name} must give digests of one length")
        return digests

    if size == 0:
        raise ValueError(f"{name} must give a digest of at least one byte")
    return Subject(name, 8 * size, 8, 0, {}, hash_all)
