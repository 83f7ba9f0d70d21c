"""From a walk to its circuit. Start at `stringing.py`."""
