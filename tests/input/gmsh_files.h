#pragma once

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/gmsh/gmsh_reader.h>

#include <gtest/gtest.h>

#include "mesh_samples.h"

namespace helicity_mhd::samples
{
using Names = std::vector<std::string>;

/// Of a file that Gmsh wrote.
inline std::string content_of(const std::string &name)
{
  return read_data_file(SOURCE_DIR "/tests/data/gmsh/" + name + ".msh", 1'000'000);
}

inline std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  return text.replace(text.find(from), from.size(), to);
}

inline GmshMesh read(const std::string &text)
{
  return read_gmsh_text(text, "a.msh");
}

inline testing::AssertionResult is_refused(const std::string &text,
                                           const std::string &cause,
                                           const std::size_t max_cells = max_coarse_cells)
{
  try
  {
    read_gmsh_text(text, "a.msh", max_cells);
  }
  catch (const InputError &error)
  {
    const std::string message = error.what();
    return testing::AssertionResult(message.rfind("a.msh:", 0) == 0 &&
                                    message.find(cause) != std::string::npos)
           << message;
  }
  return testing::AssertionFailure() << "the mesh was accepted";
}
} // namespace helicity_mhd::samples
