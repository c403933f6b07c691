"""Simple types with evidence, after Bavera and Bonelli. docs/types.md has the rules."""
