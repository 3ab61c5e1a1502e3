"""The p-next center problem with any number of backups. With weights, one backup uses this search too.

A center's *trip* is the shortest that a client makes on from there: to the nearest center that it has not
tried, once for each backup. Ties go the client's way, so every tied branch has to be followed.
"""

MOST_TIE_STEPS = 200_000
"""The most legs that are followed for one trip. Breaking all ties in the best way is NP-hard."""

TOO_MANY_TIES = "the centers are tied in too many ways to follow so many backups; use fewer backups"
