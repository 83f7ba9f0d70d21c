"""Any walk hash as a Qiskit circuit, and the shots that a device would need to run it.

Only `circuit` needs Qiskit, the extra "qiskit". No device can compute the digests of the named
instances, whose eight digits take far too many shots.
"""

from .._pickled import keep_names as _keep_names
from ._circuit import circuit
from ._counts import digest
from ._shots import shots_needed

__all__ = ["circuit", "digest", "shots_needed"]

_keep_names(__name__)
