"""The story of a run: the calls that it made, as they were written."""
