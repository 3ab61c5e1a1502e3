site_name: pcenter
site_description: A solver and cluster runner for fault-tolerant facility location
use_directory_urls: false  # so that site/index.html works without a server
exclude_docs: "*.py*"
not_in_nav: licence.md
hooks: [docs/hooks.py]

nav:
  - Home: index.md
  - Using it:
      - solve.md
      - problems.md
      - formulas.md
      - inputs.md
      - formats.md
      - campaigns.md
      - cluster.md
      - outputs.md
      - reports.md
  - Reference:
      - commands.md
      - api.md
      - glossary.md
      - bibliography.md
  - Methods and results:
      - search.md
      - proofs.md
      - large.md
      - papers.md
      - results.md
      - performance.md
  - Development:
      - contributing.md
      - architecture.md
      - extending.md

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_if_no_docstring: true
            separate_signature: true
            members_order: source
            heading_level: 3
            filters: ["!^_"]

validation:
  anchors: warn
  unrecognized_links: warn
