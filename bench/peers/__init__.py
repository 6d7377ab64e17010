"""Scripts that run a peer in a process of its own."""
