"""The public Python functions that do what a command does, a module for each."""
