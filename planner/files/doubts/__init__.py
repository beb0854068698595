"""What could make a well-formed table mean something else. Each doubt is settled, asked about or pointed out."""
