"""The machines, read-back and normal forms. Start at `interface.py`."""
