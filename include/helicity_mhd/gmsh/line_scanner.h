#pragma once

#include <helicity_mhd/base/errors.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace helicity_mhd
{
/// Reads words and numbers from a text, line by line. Where a function takes @p what, that names
/// the expected item in the InputError that is thrown if something else is there.
class LineScanner
{
public:
  LineScanner(std::string_view text, std::string file_name);

  /// Moves to the next line that is not blank. Returns false at the end of the text.
  bool next_line();

  /// The next word of this line; empty at its end.
  std::string_view word();

  std::string_view peek_word() const;

  /// All that is left of this line.
  std::string_view rest();

  std::uint64_t integer(std::string_view what);

  /// An integer whose sign does not count.
  std::uint64_t magnitude(std::string_view what);

  /// Finite. Fortran's 1.d-3 and a typeset minus sign are understood.
  double real(std::string_view what);

  void expect_end_of_line();

  /// All that comes after this line.
  std::string_view ahead() const { return rest_of_text; }

  /// Passes over binary data at the start of ahead(). From then on, lines have no numbers.
  void take_bytes(std::size_t n);

  /// 0 if it has none.
  unsigned int line_number() const { return is_text ? n_lines_read : 0; }

  InputError error(const std::string &cause) const;

  /// @p found is a word that should have been @p what.
  InputError unexpected(std::string_view found, std::string_view what) const;

private:
  void skip_blanks();

  std::string file_name;
  std::size_t size;
  std::string_view rest_of_text;
  std::string_view rest_of_line;
  unsigned int n_lines_read = 0;
  bool is_text = true;
};
} // namespace helicity_mhd
