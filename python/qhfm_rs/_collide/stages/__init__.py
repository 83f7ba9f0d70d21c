"""The ways to look for a pair, one a file, cheapest first."""

from . import black_box, recurrence, relations, reversal, steering

STAGES = [black_box.STAGE, relations.STAGE, recurrence.STAGE, reversal.STAGE, steering.STAGE]
