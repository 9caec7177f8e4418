#pragma once

#include <cstdint>
#include <istream>

namespace helicity_mhd
{
/// Walks through the header of a classic NetCDF file of @p size bytes, and throws an InputError if
/// it claims more than the file holds. The library would allocate whatever a header asks for, and
/// read zeros past the end.
void check_netcdf_header(std::istream &file, std::uint64_t size);
} // namespace helicity_mhd
