"""Running an item or a subterm within limits, on any engine."""
