"""Decision analysis on labelled arrays of costs and effects."""
