# For conda users: conda env create --file environment.yml, from this folder.
name: macrobeliefs
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - arviz>=0.22
  - cma>=4
  - emcee>=3.1
  - filelock>=3.16
  - h5netcdf>=1.6
  - h5py>=3.12
  - jinja2>=3.1
  - lark>=1.2
  - matplotlib-base>=3.9
  - numba>=0.62
  - numpy>=2
  - pandas>=2.2.3
  - psutil>=6
  - pydantic>=2.9
  - python-calamine>=0.3
  - pyyaml>=6
  - requests>=2.32.2
  - rich>=13
  - scipy>=1.15
  - threadpoolctl>=3.5
  - typer>=0.18
  - xarray>=2025.1
  - pip
  - pip:
      - pandas-datareader>=0.11
      - snakemake>=9.5
      - snakemake-executor-plugin-slurm>=2
      - --editable .
