"""One module for each command. Each prints its report and returns its exit code."""
