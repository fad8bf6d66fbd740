"""From tables to a network: places joined by name, and the legs and flows between them."""
