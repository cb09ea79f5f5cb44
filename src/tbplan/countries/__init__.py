"""From what WHO and the UN publish about a country to a study of it."""
