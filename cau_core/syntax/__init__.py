"""The `.cau` format: text to items to trees, and terms back to text."""
