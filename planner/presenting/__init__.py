"""The wording and layout of results, for the terminal, the reports and the web pages."""
