"""Charts as Vega-Lite specifications, each a function of a plain table."""
