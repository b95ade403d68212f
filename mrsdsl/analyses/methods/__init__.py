"""Each method has a package, with its `calculation` and its `description`."""
