"""The kinds of element of a frame. Each is one class behind the interface in `element`."""
