# Python for `conda env create`, and for the jobs under `--sdm conda`. pip adds the libraries: see
# the README, and environment.post-deploy.sh. Later Pythons lack wheels of some pinned versions.
name: biasflow
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
