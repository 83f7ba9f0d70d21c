"""What the tests of the cache share."""

import sqlite3
import zlib
from contextlib import closing

from qhfm_rs.analysis import Hash

CRC = Hash(zlib.crc32, bits=32)
FEW = {"draws": 40, "seed": 7, "tests": "paper"}


def rows(statement="SELECT * FROM digests"):
    with closing(sqlite3.connect("c", isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def complaints(lines):
    """The cache's warnings, without those that only tell of reuse."""
    return [line for line in lines if "come from the cache" not in line]
