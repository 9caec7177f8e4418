#include <helicity_mhd/base/text_file.h>
#include <helicity_mhd/parameters/reader.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace helicity_mhd
{
TEST(Reference, ManualPageIsCurrent)
{
  const std::string page = SOURCE_DIR "/doc/parameters.md";
  if (std::getenv("UPDATE_REFERENCE"))
    std::ofstream(page) << parameter_reference_markdown();
  EXPECT_EQ(read_text_file(page, 1'000'000), parameter_reference_markdown())
    << "Run this test with UPDATE_REFERENCE=1 to write the page again.";
}

TEST(Reference, TheManualListsWhatAResumeCannotChange)
{
  const std::string page = read_text_file(SOURCE_DIR "/doc/checkpoints.md", 1'000'000);
  const std::size_t end = page.find("| Status 2 with the parameter's name"),
                    begin = page.rfind('\n', end);
  const std::string row = page.substr(begin, end - begin);
  const Input input = read_input({});
  EXPECT_EQ(static_cast<std::size_t>(std::count(row.begin(), row.end(), '`')),
            2 * input.fixed_on_resume.size());
  for (const auto &entry : input.fixed_on_resume)
    EXPECT_NE(row.find('`' + entry.first + '`'), std::string::npos) << entry.first;
}
} // namespace helicity_mhd
