"""Is a drawn table in the tail? That is decided exactly."""
