"""Files, imports, names and checks: all that is known without running."""
