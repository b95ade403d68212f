"""The response in time to recorded motions."""
