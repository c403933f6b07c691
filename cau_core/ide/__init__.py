"""The editor's whole API: a file for each feature, in places and plain types. It knows no LSP."""
