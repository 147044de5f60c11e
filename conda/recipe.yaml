# rattler-build build --recipe conda/recipe.yaml --channel conda-forge
package:
  name: zmelt
  version: 0.1.0

source:
  path: ..

build:
  script: $PYTHON -m pip install . --no-deps --no-build-isolation

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake >=3.25
    - ninja
  host:
    - cli11
    - eigen
    - fmt
    - gemmi
    - libboost-headers
    - libhwy
    - libsqlite
    - nlohmann_json
    - nlopt
    - openmpi
    - pip
    - python >=3.10
    - scikit-build-core >=0.10
    - tbb-devel
    - zlib
  run:
    - ${{ pin_compatible('gemmi', upper_bound='x.x.x') }}
    - gnuplot
    - pandas
    - python

tests:
  - script:
      - zmelt init paper-analysis
      - python -c "import zmelt; print(zmelt.run('paper-analysis.json'))"

about:
  summary: Melting points and waiting times of superheated crystals
  license: MIT
  license_file: LICENSE
