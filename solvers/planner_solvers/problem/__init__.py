"""What is asked and what is answered: the instance, and a solution. No algorithm lives here."""
