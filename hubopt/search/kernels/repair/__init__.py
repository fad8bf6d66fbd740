"""From any preferences to feasible designs: choose hubs, assign centers, relieve overloads."""
