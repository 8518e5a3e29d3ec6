format: jb-book
root: chapters/index
parts:
  - caption: Start
    chapters:
      - file: chapters/practice/office-beam
      - file: chapters/guide/install
      - file: chapters/guide/limits
  - caption: Learn the methods
    chapters:
      - file: chapters/methods/uncertain-inputs
      - file: chapters/methods/reliability
      - file: chapters/methods/updating
      - file: chapters/methods/identification
      - file: chapters/methods/surrogates
  - caption: Check the papers
    chapters:
      - file: chapters/scoreboard
      - file: chapters/studies/corroding-slab
      - file: chapters/studies/rc-beam
      - file: chapters/studies/composite-beam
      - file: chapters/studies/avellino-frame
      - file: chapters/studies/bridge
      - file: chapters/comparison
      - file: chapters/errata
      - file: chapters/coverage
  - caption: Assess your structure
    chapters:
      - file: chapters/practice/assessment
      - file: chapters/practice/old-beam
      - file: chapters/practice/slab-bridge
      - file: chapters/practice/column
      - file: chapters/practice/targets
      - file: chapters/practice/calibration
      - file: chapters/practice/site-tests
      - file: chapters/practice/proof-load
      - file: chapters/practice/remaining-life
      - file: chapters/practice/what-to-test
      - file: chapters/practice/punching
      - file: chapters/practice/own-solver
      - file: chapters/guide/many
      - file: chapters/guide/fork
      - file: chapters/guide/parameter-study
  - caption: The models
    chapters:
      - file: chapters/methods/beam-model
      - file: chapters/methods/composite-model
      - file: chapters/methods/frame-model
      - file: chapters/methods/prestress-model
      - file: chapters/methods/deck-model
      - file: chapters/methods/support-models
      - file: chapters/validation
  - caption: Reference
    chapters:
      - file: chapters/guide/verdict
      - file: chapters/guide/loads
      - file: chapters/guide/case-file
      - file: chapters/guide/commands
      - file: chapters/guide/api
      - file: chapters/guide/assumptions
      - file: chapters/guide/performance
      - file: chapters/guide/extending
      - file: chapters/guide/contributing
      - file: chapters/guide/glossary
      - file: chapters/bibliography
