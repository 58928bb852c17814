"""The search for the front. It sees only a space of designs and a function to objectives."""
