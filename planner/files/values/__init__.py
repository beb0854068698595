"""From a column of texts to names, numbers and dates."""
