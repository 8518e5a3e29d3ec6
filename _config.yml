title: reassess
author: the reassess developers
copyright: "2026"
exclude_patterns:
  [".*", "**.ipynb", "*.md", "**/.ipynb_checkpoints", _build, benchmarks, data, dist, lib, tests]
bibtex_bibfiles: [chapters/references.bib]

execute:
  # Jupyter's cache would miss changes to lib/ and data/. So reassess.book.site.sphinx_extension
  # fills it anew with each page whose text has changed, or with all if those folders have.
  execute_notebooks: cache
  timeout: 1  # MyST-NB itself executes nothing, so a page that it misses in the cache must fail
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - reassess.book.site.sphinx_extension
    - reassess.book.site.api_pages
    - reassess.book.site.case_keys
  recursive_update: true
  config:
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    copybutton_prompt_text: '>>> |\.\.\. ?'
    copybutton_prompt_is_regexp: true
    myst_heading_anchors: 3
    html_context: {default_mode: auto}
    html_static_path: [chapters/_static]
    html_css_files: [book.css, sliders.css, print.css]
    html_js_files:
      - [sliders.js, {defer: defer}]
      - [screens.js, {defer: defer}]
      - [search.js, {defer: defer}]
    html_theme_options:
      navbar_persistent: []
      show_toc_level: 2
      use_fullscreen_button: false
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_render_markdown_format: myst
