// Any bytes, as JSON or XML, give either an InputError or one-line values with lines of the file.

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/parameters/tree_file.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace helicity_mhd;
  const std::string text = decode_text({data, data + size});
  // The caller refuses this beforehand.
  if (text.find('\0') != std::string::npos)
    return 0;
  try
  {
    const long n_lines = 1 + std::count(text.begin(), text.end(), '\n');
    for (const TreeEntry &entry : read_tree_file("run", text))
      if (entry.line < 1 || entry.line > n_lines || entry.value.find('\n') != std::string::npos)
        std::abort();
  }
  catch (const InputError &)
  {}
  return 0;
}
