"""From a run's messages to digests: in batches, on an executor, or from the cache."""
