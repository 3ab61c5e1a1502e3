"""Instances: reading, generating and caching them."""
