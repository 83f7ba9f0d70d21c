"""`qhfm sum`. It starts fast, so it imports little, and nothing of the lab."""
