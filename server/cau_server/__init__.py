"""The CAU language server. Importing this package must not import lsprotocol: workers do it."""
