#include "support.h"

#include <helicity_mhd/io/run_and_report.h>

#include <deal.II/base/exceptions.h>

#include <sys/wait.h>

namespace helicity_mhd::test
{
int fail_on_ranks(const std::string &failing, const fs::path &directory)
{
  Log log(world);
  return run_and_report(world, log, [&] {
    log.open(directory);
    if (count(failing, std::to_string(rank_in(world))) > 0)
      throw InputError("no such thing");
    MPI_Barrier(world);
    return 0;
  });
}

class Report : public InDirectory
{
protected:
  /// The status, and what this rank wrote to stderr.
  Failure run(const std::function<int()> &body)
  {
    Log log(world);
    log.open(directory);
    testing::internal::CaptureStderr();
    const int status = run_and_report(world, log, body);
    return {status, testing::internal::GetCapturedStderr()};
  }

  /// Starts this program on three ranks, in an environment without our own MPI's variables.
  int launch(const std::string &failing) const
  {
    const std::string command =
      "env -i PATH=\"$PATH\" HOME=\"$HOME\" LD_LIBRARY_PATH=\"$LD_LIBRARY_PATH\" "
      "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe "
      "mpirun -np 3 '" +
      fs::read_symlink("/proc/self/exe").string() + "' --fail-on-ranks " + failing + " '" +
      directory.string() + "' < /dev/null 2> '" + (directory / "stderr").string() + "'";
    const int result = std::system(command.c_str());
    return WEXITSTATUS(result);
  }
};

TEST_F(Report, PassesOnTheStatus)
{
  const Failure result = run([] { return 3; });
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.message, "");
}

TEST_F(Report, AFailureOfAllIsToldOnce)
{
  const Failure result = run([]() -> int { throw InputError("bad"); });
  EXPECT_EQ(result.status, 2);
  EXPECT_EQ(result.message, rank_in(world) == 0 ? "Error: bad\n" : "");
  EXPECT_EQ(get("log.txt"), "Error: bad\n");
}

TEST_F(Report, AFailureAtTheVeryEndCountsForAll)
{
  EXPECT_EQ(run([] { return is_last_rank() ? throw std::bad_alloc() : 0; }).status, 1);
  EXPECT_EQ(count(get("log.txt"), "Out of memory"), 1u);
}

TEST_F(Report, DealIIIsBrief)
{
  EXPECT_EQ(failure_of([] { AssertThrow(false, dealii::ExcMessage("Two\n  lines.")); }).message,
            "deal.II reports: Two lines.");
}

TEST_F(Report, AFailureOfSomeEndsTheWaitingRest)
{
  if (n_ranks_in(world) > 1)
    GTEST_SKIP() << "It starts its own ranks.";

  for (const char *failing : {"2", "0,1"})
  {
    put("log.txt", "");
    EXPECT_EQ(launch(failing), 2);
    EXPECT_EQ(count(get("stderr"), "no such thing"), 1u) << get("stderr");
    EXPECT_EQ(count(get("log.txt"), "no such thing"), 1u);
  }
}
} // namespace helicity_mhd::test
