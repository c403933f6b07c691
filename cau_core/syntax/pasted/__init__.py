"""Reads the notation of books and other tools, and rewrites it as ours."""
