"""Certifies the codes that visitors paste, in a process of its own."""
