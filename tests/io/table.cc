#include "support.h"

#include <helicity_mhd/io/table.h>

namespace helicity_mhd::test
{
class Csv : public InDirectory
{
protected:
  const fs::path path = directory / "t.csv";
};

TEST_F(Csv, WritesEveryDigitAtOnce)
{
  put("t.csv", "step\n7\n");
  CsvTable table(world, path);
  table.add_row({{"step", 0}, {"unknowns", 12345678901}, {"energy", 0.1}});
  EXPECT_EQ(get("t.csv"), "step,unknowns,energy\n0,12345678901,0.10000000000000001\n");
}

TEST_F(Csv, ResumeDropsLaterAndTornRows)
{
  for (const char *tail : {"", "11,7\n12,8\n", "1", "1,"})
  {
    put("t.csv", std::string("step,a\n9,5\n10,6\n") + tail);
    CsvTable(world, path, 10).add_row({{"step", 11}, {"a", 0.5}});
    EXPECT_EQ(get("t.csv"), "step,a\n9,5\n10,6\n11,0.5\n");
  }
}

TEST_F(Csv, ResumeCopesWithAMissingFile)
{
  CsvTable(world, path, 10).add_row({{"step", 11}});
  EXPECT_EQ(get("t.csv"), "step\n11\n");
}

TEST_F(Csv, ResumeLeavesAForeignFileAlone)
{
  put("t.csv", "a;b\n1;2\n");
  EXPECT_TRUE(is(failure_of([&] { CsvTable(world, path, 1); }), 1, "no column 'step'"));
  EXPECT_EQ(get("t.csv"), "a;b\n1;2\n");
}

TEST_F(Csv, ChangedColumnsLoseNothing)
{
  put("t.csv", "step,dropped,kept\r\n0,1,2\r\n");
  CsvTable table(world, path, 0);
  table.add_row({{"step", 1}, {"added", 3}, {"kept", 4}});
  table.sync();
  EXPECT_EQ(get("t.csv"), "step,dropped,kept,added\n0,1,2,nan\n1,nan,4,3\n");
}

TEST_F(Csv, NamesStayText)
{
  const std::string name = "\"é\", &\n";
  CsvTable(world, path).add_row({{name, 5}, {"step", 0}});
  CsvTable(world, path, 0).add_row({{name, 6}, {"step", 1}});
  EXPECT_EQ(get("t.csv"), "\"\"\"é\"\", &\n\",step\n5,0\n6,1\n");
}

TEST_F(Csv, FullDiskLeavesNoHalfRow)
{
  CsvTable table(world, path);
  table.add_row({{"step", 0}});
  EXPECT_TRUE(is(failure_on_full_disk(10, [&] { table.add_row({{"step", 123456}}); }), 1, "t.csv"));
  EXPECT_EQ(get("t.csv"), "step\n0\n");
}
} // namespace helicity_mhd::test
