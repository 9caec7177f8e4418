// The files that --plugin names.
#pragma once

#include <helicity_mhd/parameters/parameters.h>

#include <map>

namespace helicity_mhd
{
/// Before any Parameters are made. Throws an InputError if @p path is no plug-in for this build.
void load_plugin_file(const std::filesystem::path &path);

/// Notes in a checkpoint's @p texts which plug-ins came from such files.
void record_plugins(const Parameters &parameters, std::map<std::string, std::string> &texts);

/// Throws an InputError that names the first of those that @p parameters lack.
void require_plugins(const Parameters &parameters, const std::map<std::string, std::string> &texts);
} // namespace helicity_mhd
