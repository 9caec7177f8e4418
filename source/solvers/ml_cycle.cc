#include <helicity_mhd/operators/matrix_rows.h>
#include <helicity_mhd/solvers/algebraic_multigrid.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

namespace helicity_mhd
{
namespace
{
struct MlCycle
{
  MlCycle(const DeRhamComplex &complex, const double alpha, const CompactNumbering &numbers)
    : communicator(complex.communicator())
    , map(-1, numbers.n_owned, 0, communicator)
    , matrix(Copy, map, 27)
    , scale(1 / complex.geometry.length_unit())
  {
    // Grounding one node of a singular Laplacian gives a generalised inverse.
    const bool singular =
      complex.nodes.contains_constants() && alpha * std::pow(complex.geometry.extent(), 2) < 1;
    for_each_matrix_row(complex, Form::node, alpha * scale, scale, numbers, [&](MatrixRow &row) {
      if (singular && row.row == 0)
        row.add(0,
                scale * complex.geometry.volume(0) * complex.geometry.squared_wave_numbers(0)[0]);
      matrix.InsertGlobalValues(
        row.row, static_cast<int>(row.columns.size()), row.values.data(), row.columns.data());
    });
    matrix.GlobalAssemble();

    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("aggregation: type", "Uncoupled");
    options.set("aggregation: threshold", 0.01);
    options.set("smoother: type", "Chebyshev");
    options.set("smoother: sweeps", 4);

    options.set("coarse: type", "Amesos-KLU");
    options.set("coarse: max size", 300);
    cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix, options);
  }

  Epetra_MpiComm communicator;
  Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  /// Of the matrix, since ML has absolute thresholds.
  const double scale;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};
} // namespace

Operator make_ml_cycle(const DeRhamComplex &complex, const double alpha)
{
  // ML refuses an empty matrix, and a lone constant has nothing to solve.
  if (complex.nodes.numbering.n_global_unknowns <= (complex.nodes.contains_constants() ? 1 : 0))
    return [](Vector &x, const Vector &) { x = 0; };

  return [ml = std::make_shared<MlCycle>(
            complex, alpha, CompactNumbering(complex.nodes, complex.communicator()))](
           Vector &x, const Vector &rhs) {
    x = 0; // for the slots, which ML does not see
    Epetra_Vector out(View, ml->map, x.begin());
    ml->cycle->ApplyInverse(Epetra_Vector(View, ml->map, const_cast<double *>(rhs.begin())), out);
    combine(x, ml->scale, x, 0);
  };
}
} // namespace helicity_mhd
