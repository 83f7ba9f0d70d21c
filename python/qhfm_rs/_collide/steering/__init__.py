"""The parts of the steering stage. Start at ../stages/steering.py."""
