"""Pictures of networks: where the nodes go, what the labels say, and the chain of copies in H."""
