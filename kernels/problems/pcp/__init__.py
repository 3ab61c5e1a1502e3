"""The p-center problem: a client costs the distance to its nearest center."""
