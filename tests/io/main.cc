#include "support.h"

int main(int argc, char **argv)
{
  using namespace helicity_mhd;
  MPI_Init(&argc, &argv);

  int status;
  if (argc == 4 && std::string(argv[1]) == "--fail-on-ranks")
    status = test::fail_on_ranks(argv[2], argv[3]);
  else
  {
    if (rank_in(test::world) > 0)
      GTEST_FLAG_SET(brief, true);
    testing::InitGoogleTest(&argc, argv);
    status = RUN_ALL_TESTS();
  }

  MPI_Finalize();
  return status;
}
