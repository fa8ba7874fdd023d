"""Component mode synthesis: components, their superelements, assemblies of these, and enrichment."""
