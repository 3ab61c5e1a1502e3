"""The file formats, one a module. `files` recognises them."""
