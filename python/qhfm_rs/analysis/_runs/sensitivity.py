"""The sensitivity test by itself."""

import logging
import random

from ..._io.text import printable
from ..._subjects.subject import HashSpec, resolve
from ...authors import Program
from ...schemes._integers import integer
from .. import _corpora
from .._battery import sensitivity as test
from .._battery import zhou_lu
from .._battery.draws.pairs import as_bits, sample
from .._battery.draws.parts import Edited
from .._battery.sample import Edits
from .._hashes.repetition import ON_EACH_CALL
from .._reports.sensitivity import Sensitivity
from . import arguments, assembly


def sensitivity(
    hash: HashSpec = zhou_lu.PLOTTED,
    *,
    message: str | bytes | None = None,
    corpus: _corpora.Source = None,
    format: _corpora.Format | None = None,
    field: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    authors: Program | None = None,
    progress: bool = False,
) -> Sensitivity:
    """Hashes a message as it is, and with a random bit flipped, inserted and deleted.

    Without `message`, one is drawn from `corpus`. The other arguments are as for analyze.
    """
    seed, authors = integer("seed", seed), arguments.checked_authors(authors)
    subject = resolve(hash, authors, threads=1)
    size = subject.message_bytes
    texts = _corpora.Corpus(
        corpus, _corpora.Reading(format, field, encoding), seed, progress=progress
    )
    if message is None:
        drawn, _ = sample(texts, 1, random.Random(f"sample {seed}"))
        source = texts.description
    elif corpus is None:
        drawn, source = [_corpora.as_message(message, "message")], "the caller"
        if not message:
            raise ValueError("message is empty, so it has no bit to flip")
        if size not in (None, len(drawn[0])):
            raise ValueError(f"{subject.name} takes only {size} bytes, not {len(drawn[0])}")
    else:
        raise ValueError("give a message or a corpus, not both")
    edited = Edited.of(as_bits(drawn, authors)[0], seed, size)
    edits = Edits(source, edited, subject.hash_all(edited.messages))
    if subject.hash_all(edited.messages[:1]) != edits.digests[:1]:
        logging.getLogger("qhfm_rs").warning("%s: %s", printable(subject.name), ON_EACH_CALL)
    finding = test.measure(edits, subject.digest_bits, subject.instance_name)
    return assembly.sensitivity_of(subject, finding, seed)
