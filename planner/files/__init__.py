"""Networks as files. Reading goes through `formats`, `values` and `tables`; `writing` is the way back."""
