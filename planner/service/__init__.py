"""The use cases that read and write the stores."""
