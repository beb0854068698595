"""What is too slow for a request, done in processes of its own."""
