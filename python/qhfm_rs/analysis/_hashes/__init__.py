"""From messages to digests, for QHFM, a Scheme or a user's function. Nothing here knows a test."""
