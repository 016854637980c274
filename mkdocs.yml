site_name: macrobeliefs
use_directory_urls: false  # so that the site also opens from a folder
strict: true
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
exclude_docs: |
  hooks.py
  __pycache__
hooks: [docs/hooks.py]
extra_css: [style.css]

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.footer, content.code.copy]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [lib]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            inherited_members: true
            members_order: source
            filters: ["!^_"]
            docstring_options: {warnings: false}

markdown_extensions:
  - attr_list
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - index.md
  - Tutorials:
      - tutorials/ranking.md
      - A ranking in Python: tutorials/first_ranking.md
      - tutorials/surveys_and_controls.md
      - tutorials/decomposition_and_forecast.md
  - How-to guides:
      - how-to/install.md
      - how-to/own_estimation.md
      - how-to/surveys.md
      - how-to/decompose.md
      - how-to/forecast.md
      - how-to/check_a_result.md
      - how-to/clusters.md
      - upgrading.md
  - Schemes:
      - schemes/index.md
      - schemes/rational.md
      - schemes/discounting.md
      - schemes/horizons.md
      - schemes/diagnostic.md
      - schemes/sticky.md
      - schemes/learning.md
      - schemes/kalman.md
      - schemes/equilibrium.md
      - schemes/anchor.md
      - schemes/adaptive.md
      - schemes/heuristics.md
      - schemes/rules.md
      - schemes/regimes.md
      - schemes/controls.md
  - Explanation:
      - explanation/reading_a_ranking.md
      - explanation/inference.md
      - explanation/evidence.md
      - explanation/checks.md
      - explanation/decompositions.md
      - explanation/timelines.md
      - explanation/bvar.md
      - explanation/nonlinear.md
      - explanation/dynare.md
      - speed.md
      - architecture.md
  - Reference:
      - compare.md
      - reference/commands.md
      - reference/api.md
      - reference/docstrings.md
      - reference/study_files.md
      - reference/for_dynare_users.md
      - reference/models.md
      - reference/macros_and_matlab.md
      - reference/data.md
      - reference/workflow.md
      - reference/report.md
  - Studies:
      - scorecard.md
      - studies/us_zlb.md
      - studies/uk_switching.md
      - studies/australia_learning.md
      - studies/structural_change.md
      - studies/us_inflation.md
      - studies/hyperinflation.md
      - studies/exhibits.md
