"""Read, merge and check study files; every value remembers its file and line."""
