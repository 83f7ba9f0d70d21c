"""One interface for every hash under test: QHFM, a Scheme, a hashlib name, or a function."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol, Self

from .. import Hasher, Params, _native, authors, hash_many
from .._messages.bits import BitString
from ..schemes import Scheme
from .calling import Caller
from .names import names_of_walks, walk_named
from .user_hash import Hash, HashFunction

HashSpec = Params | Scheme | str | Hash | HashFunction
HashAll = Callable[[Sequence[BitString]], list[bytes]]


class Updatable(Protocol):
    def update(self, data: bytes, /) -> None: ...
    def copy(self) -> Self: ...
    def digest(self) -> bytes: ...


@dataclass(frozen=True)
class Subject:
    name: str
    digest_bits: int
    hash_all: HashAll
    takes_bits: bool
    # The bits that each node gives the digest, if that is known.
    block_bits: int | None = None
    # For QHFM, the parameters that were asked for. With `authors=`, `walk` has other angles.
    instance: Params | None = None
    walk: Params | Scheme | None = None
    # For a user's function, which may be slow, and may fail.
    caller: Caller | None = None
    # For a hashlib name, its object before any data.
    empty: Updatable | None = None
    # In a sweep: the name of the function that made it, and the values that it was made from.
    made_by: str = ""
    point: str = ""

    @property
    def message_bytes(self) -> int | None:
        """The one length that it takes, if it takes no other."""
        return self.caller.hash.message_bytes if self.caller else None

    @property
    def digest_size(self) -> int:
        return (self.digest_bits + 7) // 8

    @property
    def instance_name(self) -> str | None:
        return self.instance.name if self.instance else None


def resolve(spec: HashSpec, program: authors.Program | None, threads: int | None) -> Subject:
    if isinstance(spec, str):
        if walk := walk_named(spec):
            spec = walk
        else:
            function = partial(hashlib.new, spec.lower(), usedforsecurity=False)
            empty = _from_hashlib(spec)
            return replace(_function(Hash(function, name=spec.lower())), caller=None, empty=empty)
    if isinstance(spec, Params):
        params = authors.params(spec, program=program) if program else spec
        of_bytes = partial(hash_many, params=params, threads=threads)
        hash_all = partial(_in_batches, of_bytes, partial(_qhfm_of_bits, params), threads)
        bits, width = params.digest_bits, params.bits_per_node
        return Subject(spec.name, bits, hash_all, True, width, instance=spec, walk=params)
    if isinstance(spec, Scheme):
        of_bytes = partial(spec.hash_many, threads=threads)
        hash_all = partial(_in_batches, of_bytes, partial(_scheme_of_bits, spec), threads)
        return Subject(spec.name, spec.digest_bits, hash_all, True, spec.bits_per_node, walk=spec)
    if not isinstance(spec, Hash) and not callable(spec):
        raise TypeError(
            "a hash must be a Params, a Scheme, a name, a Hash or a callable, "
            f"not {type(spec).__name__}"
        )
    return _function(spec)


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


def _function(spec: Hash | HashFunction) -> Subject:
    caller = Caller(spec)
    width = caller.hash.block_bits or (8 if caller.hash.returns == "blocks" else None)
    return Subject(
        caller.name, caller.bits, caller.many, caller.hash.takes_bits, width, caller=caller
    )


def _in_batches(
    of_bytes: Callable[[list[bytes]], list[bytes]],
    of_bits: Callable[[BitString], bytes],
    threads: int | None,
    messages: Sequence[BitString],
) -> list[bytes]:
    whole = iter(of_bytes([message.data for message in messages if not message.spare]))
    others = [message for message in messages if message.spare]
    with ThreadPoolExecutor(threads or _native.default_threads()) as pool:
        runs = (others[start : start + 64] for start in range(0, len(others), 64))
        spread = pool.map if len(others) > 64 else map
        rest = (
            digest for run in spread(lambda run: list(map(of_bits, run)), runs) for digest in run
        )
        return [next(rest if message.spare else whole) for message in messages]


def _qhfm_of_bits(params: Params, message: BitString) -> bytes:
    hasher = Hasher(message.data[:-1], params)
    hasher.update_bits(message.digits(8 * len(message.data) - 8))
    return hasher.digest()


def _scheme_of_bits(scheme: Scheme, message: BitString) -> bytes:
    return scheme.digest(bits=message.digits())


def _from_hashlib(name: str) -> Updatable:
    try:
        empty = hashlib.new(name.lower(), usedforsecurity=False)
    except (ValueError, TypeError):
        raise ValueError(
            f"unknown hash {name!r}: choose from {names_of_walks()}, or a hashlib name such as "
            "sha256"
        ) from None
    if empty.digest_size == 0:
        raise ValueError(f"{name} has no fixed digest length")
    return empty
