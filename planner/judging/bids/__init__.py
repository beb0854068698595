"""Why a bid got less than it offered, and the rate at which it would get more."""
