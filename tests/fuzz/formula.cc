// Any bytes give either an InputError or a formula whose canonical text is the same formula.

#include <helicity_mhd/base/errors.h>
#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/formulas/formula.h>
#include <helicity_mhd/formulas/formula_program.h>

#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  using namespace helicity_mhd;
  const Constants constants = {{"a", -2}, {"e3", 1e-300}, {"sec", 60}};
  FormulaProgram program;
  try
  {
    program = translate_formula(decode_text({data, data + size}), constants);
  }
  catch (const InputError &)
  {
    return 0;
  }

  const FormulaProgram again = translate_formula(program.text, constants);
  if (again.text != program.text || again.steps.size() != program.steps.size())
    std::abort();

  try
  {
    Formula(program.text, program.results.size(), constants).vector_value({{0.3, -0.7, 2}}, 5);
  }
  catch (const InputError &error)
  {
    if (std::string(error.what()).find("not finite") == std::string::npos)
      std::abort();
  }
  return 0;
}
