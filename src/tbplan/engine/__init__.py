"""Solve a system for many draws at once."""
