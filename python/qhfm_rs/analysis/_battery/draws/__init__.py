"""The messages that every hash gets alike. Nothing here knows a hash."""
