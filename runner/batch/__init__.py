"""Finding cases, and running many in isolation."""
