# For Binder, or from the clone: conda env create -f environment.yml && conda activate eoslib
# The notebook tests then run with: pytest --nbval --nbval-current-env --nbval-sanitize-with tests/nbval.cfg notebooks/0[1-9]*.ipynb
name: eoslib
channels:
  - conda-forge
dependencies:
  - python=3.12
  - click>=8.2
  - ipykernel>=6.29.5
  - ipython>=8.24
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.3
  - markupsafe>=2.1
  - matplotlib>=3.10
  - nbconvert>=7.16.5
  - nbformat>=5.10
  - numpy>=2.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10
  - pygments>=2.17
  - scipy>=1.14
  - tqdm>=4.66
  - traitlets>=5.14
  - xlrd>=2.0.1
  - xlsxwriter>=3.2
  - nbval>=0.11
  - pytest>=8.3
  - pip
  - pip:
      - chardet>=7.8
      - latex2mathml>=3.77
      - python-calamine>=0.12,<0.13
      - -e .
