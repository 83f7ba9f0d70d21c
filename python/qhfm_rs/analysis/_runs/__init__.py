"""The entry points, which lead from a corpus to draws, digests, tests and a report."""
