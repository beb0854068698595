"""A plan as one HTML file or as a workbook."""
