"""What is built on the specification: the commands, the Python functions, the suite, the course."""
