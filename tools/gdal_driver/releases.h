#pragma once

#include <cpl_port.h>
#include <gdal_version.h>

#include <type_traits>

// The virtual functions that a driver overrides differ between the releases of GDAL:
//
//   3.7   `GDALDataset::Close` reports a failure to close
//   3.8   `ICreateLayer` takes a constant system
//   3.9   it takes a geometry field instead, and `CreateField` takes a constant field
//   3.11  `IGetExtent` takes the place of `GetExtent`
//   3.12  getters are constant
//   3.13  `Close` takes a progress callback, and `pfnCreate` takes constant options

#define VARVE_GDAL_FROM(major, minor) (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(major, minor, 0))

#if VARVE_GDAL_FROM(3, 12)
#define VARVE_GETTER_CONST const
#else
#define VARVE_GETTER_CONST
#endif

namespace varve::gdal_driver {

/// `const T` from GDAL 3.`Minor` on, and `T` before.
template <int Minor, class T>
using ConstFrom = std::conditional_t<VARVE_GDAL_FROM(3, Minor), const T, T>;

using CreationOptions = std::conditional_t<VARVE_GDAL_FROM(3, 13), CSLConstList, char**>;

}  // namespace varve::gdal_driver
