site_name: cfst
site_description: A fibre-element solver for concrete-filled steel tubes
strict: true
exclude_docs: |
  generate/
  website/*.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The site loads nothing from the network.
  palette: {primary: blue grey, accent: deep orange}
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
extra_css: [website/assets/manual.css]
extra:
  generator: false
  polyfills: [website/assets/iframe-worker.js]

hooks: [docs/website/hooks.py]
plugins:
  - search:
      separator: '[\s,:!=\[\]()"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [., common, materials, fibre, solvers, validation]
          options:
            preload_modules: [cfst_common, cfst_materials, cfst_fibre, cfst_solvers, cfst_validation]
            extensions: [docs/website/docstrings.py]
            inherited_members: true
            filters: ["!^_"]
            members_order: source
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            line_length: 96
            docstring_section_style: list
            show_overloads: false
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              warn_missing_types: false
              warn_unknown_params: false

markdown_extensions:
  - tables
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

# The pages under "generated/" and "project/" are added by docs/website/hooks.py.
nav:
  - Start:
      - Overview: project/README.md
      - Contents: README.md
      - gallery.md
      - project/CHANGELOG.md
  - Tutorials:
      - tutorials/simulate-my-tests.ipynb
      - tutorials/revise-a-law.ipynb
      - tutorials/study-then-opensees.ipynb
  - How to:
      - how-to/columns.md
      - how-to/sections.md
      - how-to/lateral.md
      - how-to/batches.md
      - how-to/notebooks.md
      - how-to/own-laws.md
      - how-to/workbench.md
      - how-to/design.md
      - how-to/opensees.md
      - how-to/contributing.md
  - Reference:
      - reference/specimens.md
      - reference/input-tables.md
      - reference/laws.md
      - reference/codes.md
      - reference/scores.md
      - reference/hdf5-format.md
      - reference/api.md
      - generated/commands.md
      - generated/functions.md
      - generated/classes.md
      - reference/performance.md
      - reference/glossary.md
      - reference/bibliography.md
  - Theory:
      - theory/solvers.md
      - theory/lateral.md
      - theory/calibrated.md
      - theory/other-sections.md
      - theory/fitting.md
      - theory/reliability.md
      - theory/validation.md
