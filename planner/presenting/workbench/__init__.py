"""The wording and layout of the web pages."""
