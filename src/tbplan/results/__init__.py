"""The results folder: write, open, export."""
