"""What a simulation of learning takes and gives."""

from macrobeliefs.schemes.shared.learners.likelihood import Simulated, Trigger

__all__ = ["Simulated", "Trigger"]
