"""The Numba interpreter. Importing any module here imports Numba."""
