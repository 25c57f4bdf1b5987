"""The `inkspec` command. Its flags are public; the Python names in this package are not."""
