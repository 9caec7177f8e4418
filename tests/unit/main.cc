#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

int main(int argc, char **argv)
{
  testing::InitGoogleTest(&argc, argv);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  // The other ranks speak only of failures.
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) > 0)
  {
    testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
    struct FailurePrinter : testing::EmptyTestEventListener
    {
      void OnTestPartResult(const testing::TestPartResult &result) override
      {
        if (result.failed())
          std::cerr << result;
      }
    };
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  return RUN_ALL_TESTS();
}
