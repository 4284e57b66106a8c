# rattler-build build --recipe conda/recipe.yaml --channel conda-forge
#
# One package of the command, the shared libraries, the GDAL driver and the Python package.
package:
  name: varve
  version: 0.2.0

source:
  path: ..

build:
  number: 0
  skip: not linux
  script: |
    cmake -S . -B build -G Ninja ${CMAKE_ARGS:-} -DCMAKE_INSTALL_PREFIX="$PREFIX" \
      -DBUILD_TESTING=OFF -DBUILD_SHARED_LIBS=ON -DVARVE_BUILD_GDAL_DRIVER=ON \
      -DVARVE_BUILD_PYTHON=ON -DPython3_EXECUTABLE="$PYTHON"
    cmake --build build --parallel "$CPU_COUNT"
    cmake --install build --strip

requirements:
  build:
    - ${{ compiler('cxx') }}
    - cmake >=3.24
    - ninja
  host:
    - bzip2
    - cli11 >=2.1
    - expat
    - fmt >=9
    - libboost-headers >=1.74
    - libgdal-core >=3.6,<3.14
    - libhwy
    - libiconv
    - libutf8proc
    - lz4-c
    - pybind11 >=2.10
    - python >=3.10
    - simdjson >=3.0
    - sqlite >=3.38  # As in environment.yml.
    - tbb-devel >=2021
    - xxhash
    - zlib
    - zstd
  run:
    - sqlite >=3.38
    - python
  # Only their headers are used.
  ignore_run_exports:
    from_package:
      - libhwy
      - xxhash

tests:
  - files:
      source:
        - docs/examples/made-up-town.geojson
    script:
      - varve ingest town.varve docs/examples/made-up-town.geojson
      - varve query town.varve -o town.gpkg
      - ogrinfo -ro -so -al town.varve | grep -x 'Feature Count:.16'
      - python -c "import varve; assert varve.open('town.varve').count() == 16"

about:
  summary: An embedded spatial database
  license: MIT AND BSD-2-Clause
  license_file:
    - LICENSE
    - LICENSE.leaflet
