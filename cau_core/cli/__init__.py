"""The `cau` command."""
