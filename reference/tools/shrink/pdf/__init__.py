"""Writing a new PDF, and recoding the images of an existing one."""
