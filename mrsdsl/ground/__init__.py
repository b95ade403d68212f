"""Ground motion as a user declares it."""
