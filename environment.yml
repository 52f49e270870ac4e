# conda env create -f environment.yml && conda activate sparewise
name: sparewise
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:  # pyproject.toml holds the one list of dependencies
      - --editable .[notebook]
