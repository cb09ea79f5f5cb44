"""From a study to its results: the work behind each command."""
