#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// @p path as a value in a parameter file: in double quotes if it would be misread without.
std::string quote_path(const std::string &path);

/// The inverse of quote_path(). Takes single quotes too, and expands an unquoted leading "~/".
std::filesystem::path unquote_path(std::string_view value);

/// The same text from any working directory. A link keeps its own name.
std::filesystem::path from_any_directory(const std::filesystem::path &path);

/// The length of the quoted text that starts @p value, or 0. Inside, a doubled quote is a quote.
std::size_t quoted_length(std::string_view value);
} // namespace helicity_mhd
