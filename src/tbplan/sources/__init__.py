"""Readers for the files that WHO and the UN publish, and for contact matrices."""
