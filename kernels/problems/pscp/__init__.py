"""The p-second center problem: a client costs the sum of the distances to its two nearest centers."""
