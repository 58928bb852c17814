"""What a car emits at each speed, and what the links emit in all."""
