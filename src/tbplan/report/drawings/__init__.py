"""Diagrams drawn straight to SVG."""
