"""Turn a study into systems of equations for the engine."""
