"""Whole programs: names, imports, checks, runs, and the words for what happened."""
