"""The response in time to simulated motions."""
