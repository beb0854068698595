"""From bytes to a sheet of texts: CSV, encodings, workbooks."""
