"""Mathematics on arrays: objectives, bounds, searches, proofs. Internal: the public API is `pcenter`."""

import time

IMPORTED_AT = time.time()
"""A source file that changed after this moment may not be the code that this process runs."""
