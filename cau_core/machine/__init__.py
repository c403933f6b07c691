"""The call-by-value machine of section 5, read-back, and normal forms."""
