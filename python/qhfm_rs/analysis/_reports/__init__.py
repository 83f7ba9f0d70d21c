"""Results in each of their forms: which tables and charts there are, for the renderers."""
