"""Values to compare results with. They serve reports and `target: published`, never a search or proof."""
