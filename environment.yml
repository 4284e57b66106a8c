# All that tools/quickstart, tools/test and pip need, without root:
#
#   micromamba create --file environment.yml && micromamba activate varve
#
# CMake sees to libosmium, protozero, PEGTL and Leaflet, which need no linking: see docs/install.md.
name: varve
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build.
  - binutils
  - ccache
  - cmake >=3.24
  - cxx-compiler
  - ninja
  - pkg-config
  - bzip2
  - cli11 >=2.1
  - expat
  - fmt >=9
  - libboost-headers >=1.74
  - libgdal-core >=3.6
  - libgdal-arrow-parquet
  - libhwy
  - libiconv
  - libutf8proc
  - lz4-c
  - simdjson >=3.0
  - sqlite >=3.38  # PROJ takes any, and an old one would overwrite the library that GDAL needs.
  - tbb-devel >=2021
  - xxhash
  - zlib
  - zstd
  # For the Python package.
  - python >=3.10
  - pip
  - pybind11 >=2.10
  - setuptools >=64
  - wheel
  - geopandas-base >=1
  - pyarrow >=15
  - pyogrio
  - pyproj
  - shapely >=2
  # To test.
  - distributed
  - gdal
  - geos >=3.11
  - gmock
  - gtest
  - osmium-tool
  - polars
  - pytest
  - python-duckdb
  - rapidcheck
  - zip
