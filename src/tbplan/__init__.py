"""Plan tuberculosis control: from one study file to cases averted, costs and a report."""
