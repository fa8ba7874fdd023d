"""Everything about case files: reading, running and reporting them. Private: the command line is the interface."""
