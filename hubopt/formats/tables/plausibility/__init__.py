"""The network against the physical world: what cannot be is corrected, and what is odd is named."""
