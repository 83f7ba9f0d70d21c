"""Mutation testing of the Python source. docs/development.md has the command."""
