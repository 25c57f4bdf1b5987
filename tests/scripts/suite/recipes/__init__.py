"""The suite's questions, a module for each family of operations. `generate` answers them."""
