"""The commands that measure and draw. They parse options and call the library."""
