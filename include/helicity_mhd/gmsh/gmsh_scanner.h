#pragma once

#include <helicity_mhd/base/errors.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// The most nodes, elements or other items that a file may announce in one place.
constexpr std::uint64_t max_gmsh_count = 40'000'000;

/// Reads the values of a Gmsh file, whether it is ASCII or binary. A record is a line of the one,
/// and has no mark in the other. Where a function takes @p what, that names the expected item in
/// the InputError that is thrown if something else is there.
class GmshScanner
{
public:
  GmshScanner(std::string_view text, std::string file_name);

  /// Ten times the version, once read_format() has found it: 22, 40 or 41.
  unsigned int version = 0;

  /// The body of $MeshFormat.
  void read_format();

  /// Throws if the section has no end. Some sections are text even in a binary file.
  void start_section(std::string_view name);
  void end_section();
  void skip_section();

  /// Throws if the binary nodes that follow are not laid out as the header says.
  void check_layout_of_nodes() const;

  /// Moves to the next line that is not blank. Returns false at the end of the text.
  bool next_line();
  /// The same, but it must be there.
  void start_line();

  /// The next word of this line; empty at its end.
  std::string_view word();

  std::string_view peek_word() const;

  /// All that is left of this line.
  std::string_view rest();

  std::uint64_t integer(std::string_view what, bool ignore_sign = false);

  void start_record();
  void end_record();
  bool is_binary() const { return section_is_binary; }

  /// A type, a dimension, or the number of an entity or group, without its sign.
  std::uint64_t label(std::string_view what);
  /// Of a node or an element.
  std::uint64_t tag(std::string_view what);
  std::uint64_t count(std::string_view what);
  /// One that has a line of text to itself.
  std::uint64_t count_on_next_line(std::string_view what);
  double number(std::string_view what);

  void skip_labels(std::uint64_t n, std::string_view what) { skip(n, 4, what); }
  void skip_tags(std::uint64_t n, std::string_view what) { skip(n, tag_size, what); }
  void skip_numbers(std::uint64_t n, std::string_view what) { skip(n, 8, what); }

  /// 0 if it has none.
  unsigned int line_number() const { return is_text ? n_lines_read : 0; }

  InputError error(const std::string &cause) const;

  /// @p found is a word that should have been @p what.
  InputError unexpected(std::string_view found, std::string_view what) const;

private:
  /// Finite. Fortran's 1.d-3 and a typeset minus sign are understood.
  double real(std::string_view what);
  void skip_blanks();
  /// Passes over binary data at the start of what is ahead. From then on, lines have no numbers.
  void take_bytes(std::size_t n);
  std::uint64_t bits(std::size_t size, std::string_view what);
  void skip(std::uint64_t n, std::size_t size, std::string_view what);
  std::uint64_t within_limit(std::uint64_t n, std::string_view what) const;
  InputError truncated();

  std::string file_name;
  std::size_t file_size;
  /// All that comes after this line, and what is left of it.
  std::string_view ahead, rest_of_line;
  unsigned int n_lines_read = 0;
  bool is_text = true;
  bool file_is_binary = false, section_is_binary = false, is_big_endian = false;
  std::size_t tag_size = 4;
  std::string end_marker;
};
} // namespace helicity_mhd
