#include "support.h"

#include <helicity_mhd/io/log.h>
#include <helicity_mhd/io/output_directory.h>

namespace helicity_mhd::test
{
using Mode = OutputDirectory::Mode;

class Directory : public InDirectory
{
protected:
  Failure try_to_open(const Mode mode, const std::string &below = "") const
  {
    return failure_of([&] { OutputDirectory(world, directory / below, mode, {}); });
  }
};

TEST_F(Directory, LeavesAnEarlierRunAlone)
{
  put(".lock", "");
  put("diagnostics.csv", "precious");
  EXPECT_TRUE(is(try_to_open(Mode::fresh), 2, "--resume to continue it or --overwrite"));
  EXPECT_EQ(files(), (Names{".lock", "diagnostics.csv"}));

  EXPECT_EQ(try_to_open(Mode::resume).status, 0);
  EXPECT_EQ(get("diagnostics.csv"), "precious");
}

TEST_F(Directory, OverwriteRemovesOnlyOurFiles)
{
  const Names kept = {".lock",
                      "checkpoint-000003.bin.backup",
                      "checkpoint-3.bin",
                      "diagnostics.csv.old",
                      "notes.partial",
                      "snapshots/solution-000003.png",
                      "snapshots/solution-000003.slice.vtu"};
  for (const std::string &name : kept)
    put(name, "");
  EXPECT_EQ(try_to_open(Mode::fresh).status, 0);

  for (const char *name : {".checkpointed",
                           "diagnostics.csv",
                           "convergence.csv",
                           "minres.csv",
                           "solution.pvd",
                           "parameters.prm",
                           "log.txt",
                           "checkpoint-1234567.bin",
                           "checkpoint-000004.bin.partial",
                           "snapshots/solution-000003.pvtu",
                           "snapshots/solution-000003.0012.vtu"})
    put(name, "");
  EXPECT_EQ(try_to_open(Mode::overwrite).status, 0);
  EXPECT_EQ(files(), kept);
}

TEST_F(Directory, IsLockedWhileInUse)
{
  {
    const OutputDirectory first(world, directory, Mode::fresh);
    first.write("parameters.prm", "first");
    EXPECT_TRUE(is(try_to_open(Mode::overwrite), 1, "in use by another run"));
    EXPECT_TRUE(is(try_to_open(Mode::resume), 1, "in use by another run"));
    EXPECT_EQ(get("parameters.prm"), "first");
  }
  EXPECT_EQ(try_to_open(Mode::resume).status, 0);
}

TEST_F(Directory, CheckChangesNothing)
{
  put(".lock", "");
  put("log.txt", "");
  OutputDirectory::check(world, directory, Mode::overwrite);
  OutputDirectory::check(world, directory / "a/b", Mode::fresh);
  EXPECT_THROW(OutputDirectory::check(world, directory, Mode::fresh), InputError);
  EXPECT_EQ(files(), (Names{".lock", "log.txt"}));
  EXPECT_FALSE(fs::exists(directory / "a"));
}

TEST_F(Directory, IsCreatedOrRefusedWithTheCause)
{
  put("file", "");
  EXPECT_TRUE(is(try_to_open(Mode::fresh, "file/below"), 1, "file' is not a directory"));
  EXPECT_EQ(try_to_open(Mode::fresh, "a/b").status, 0);
  EXPECT_TRUE(fs::is_directory(directory / "a/b"));
}

TEST_F(Directory, KeepsTheOldFileOnAFullDisk)
{
  const OutputDirectory output(world, directory, Mode::fresh);
  output.write("parameters.prm", "old");
  const auto write = [&] { output.write("parameters.prm", "new and longer"); };
  EXPECT_TRUE(is(failure_on_full_disk(5, write), 1, "Cannot write"));
  EXPECT_EQ(get("parameters.prm"), "old");
  EXPECT_EQ(files(), (Names{".lock", "parameters.prm"}));
}

TEST_F(Directory, LogContinuesWithWhatTheScreenShowed)
{
  put("log.txt", "torn li");
  std::ostringstream screen;
  Log log(world, screen);
  log.print("before");
  log.open(directory);
  log.print("after");

  const bool is_root = rank_in(world) == 0;
  EXPECT_EQ(screen.str(), is_root ? "before\nafter\n" : "");
  EXPECT_EQ(failure_on_full_disk(24, [&] { log.print("too much"); }).status, is_root ? 1 : 0);
  EXPECT_EQ(get("log.txt"), "torn li\nbefore\nafter\n");
}
} // namespace helicity_mhd::test
