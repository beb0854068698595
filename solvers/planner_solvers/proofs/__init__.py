"""What may be claimed. An engine's floating-point answer is a hint until it has been through here."""
