"""Meshes: geometry, names and groups, with no mechanics."""
