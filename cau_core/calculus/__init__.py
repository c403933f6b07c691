"""Terms, trails and the rewriting systems of the paper. Imports nothing else of ours."""
