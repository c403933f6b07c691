"""`cau repl`."""
