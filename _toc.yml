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
      - file: chapters/methods/latin-hypercube
      - file: chapters/methods/reliability
      - file: chapters/methods/form
      - file: chapters/methods/importance-sampling
      - file: chapters/methods/subset-simulation
      - file: chapters/methods/updating
      - file: chapters/methods/normal-gamma
      - file: chapters/methods/metropolis-hastings
      - file: chapters/methods/identification
      - file: chapters/methods/evolution-strategy
      - file: chapters/methods/surrogates
      - file: chapters/methods/polynomial-chaos
      - file: chapters/methods/gram-charlier
      - file: chapters/methods/integration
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
        sections:
          - file: chapters/guide/kinds/common-keys
          - file: chapters/guide/kinds/rc-beam-keys
          - file: chapters/guide/kinds/prestressed-beam-keys
          - file: chapters/guide/kinds/slab-keys
          - file: chapters/guide/kinds/composite-beam-keys
          - file: chapters/guide/kinds/rc-column-keys
          - file: chapters/guide/kinds/flat-slab-keys
          - file: chapters/guide/kinds/girder-deck-keys
          - file: chapters/guide/kinds/rc-frame-keys
          - file: chapters/guide/kinds/own-model-keys
      - file: chapters/guide/commands
      - file: chapters/guide/api
        sections:
          - file: chapters/guide/api/api-assessment
          - file: chapters/guide/api/api-distributions
          - file: chapters/guide/api/api-reliability
          - file: chapters/guide/api/api-decisions
          - file: chapters/guide/api/api-updating
          - file: chapters/guide/api/api-identification
          - file: chapters/guide/api/api-sections
          - file: chapters/guide/api/api-structures
          - file: chapters/guide/api/api-runs
      - file: chapters/guide/assumptions
      - file: chapters/guide/performance
      - file: chapters/guide/extending
      - file: chapters/guide/contributing
      - file: chapters/guide/glossary
      - file: chapters/bibliography
