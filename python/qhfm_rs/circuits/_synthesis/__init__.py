"""From tables and matrices to gates. Nothing here knows of walks, or keeps a global phase."""
