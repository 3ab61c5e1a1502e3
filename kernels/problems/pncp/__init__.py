"""The p-next center problem: a client costs the way to its nearest center and on to that center's backup.

The backup of a center is the nearest other center. Among equally near centers, the one with the
nearest backup counts.
"""
