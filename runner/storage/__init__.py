"""The files of a campaign: writing them as it runs, reading them back, and merging them."""
