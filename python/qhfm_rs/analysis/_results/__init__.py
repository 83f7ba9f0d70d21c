"""What the tests find, as plain data. Nothing here knows a test or a renderer."""
