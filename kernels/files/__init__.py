"""Files that every layer writes: the cache folder, and writing a file in one step."""
