"""Input and output: streams, text, writing files, progress bars and Matplotlib."""
