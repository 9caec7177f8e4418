#include "support.h"

#include <helicity_mhd/base/collective.h>

namespace helicity_mhd::test
{
class Broadcast : public InDirectory
{
protected:
  /// The other ranks would fail if they looked.
  std::string read_on_root(const std::string &name, const std::uintmax_t max_bytes) const
  {
    return broadcast_text_file(world, rank_in(world) == 0 ? directory / name : "", max_bytes);
  }
};

TEST_F(Broadcast, AFileOfSeveralMessagesReachesAllRanks)
{
  std::string text;
  for (int line = 0; text.size() < 17'000'000; ++line)
    text += std::to_string(line) + '\n';
  put("mesh", text);
  EXPECT_TRUE(read_on_root("mesh", text.size()) == text);
}

TEST_F(Broadcast, SoDoesAnError)
{
  put("long", "12345");
  EXPECT_TRUE(is(failure_of([&] { read_on_root("long", 4); }), 2, "too large"));
  EXPECT_TRUE(is(failure_of([&] { read_on_root("absent", 4); }), 2, "absent: cannot open"));
}

TEST_F(Broadcast, ReplacesWhatTheOthersHeld)
{
  const Names expected = {"one", "", "three"};
  Names texts = rank_in(world) == 0 ? expected : Names(5, "stale");
  broadcast(world, texts);
  EXPECT_EQ(texts, expected);
}
} // namespace helicity_mhd::test
