// Eigen's dense matrices and arrays. Stop in ready.
#include <Eigen/Core>
#include <cstring>

Eigen::Matrix<double, 2, 3> fixed;
Eigen::Matrix<int, 2, 3, Eigen::RowMajor> byRows;
Eigen::MatrixXf dynamic(3, 2), none;
Eigen::Matrix<int, Eigen::Dynamic, 2> tall(3, 2);
Eigen::Matrix<int, Eigen::Dynamic, Eigen::Dynamic, 0, 4, 4> bounded(2, 1);
Eigen::Vector3d point(1, 2, 3);
Eigen::RowVectorXi row(2);
Eigen::VectorXd large(3000);
Eigen::ArrayXXi array(1, 2);
int storage[] = {0, 1, 2, 3, 4, 5, 6, 7};
Eigen::Map<Eigen::MatrixXi> mapped(storage, 2, 2);
Eigen::Map<Eigen::VectorXi, 0, Eigen::InnerStride<3>> strided(storage, 3);
Eigen::Map<const Eigen::Matrix<int, 2, 2, Eigen::RowMajor>, 0, Eigen::OuterStride<>> padded(storage, Eigen::OuterStride<>(4));
Eigen::MatrixXi noColumns(2, 0), cut(4, 4);
Eigen::VectorXd noVector;
Eigen::Ref<Eigen::VectorXi> column = tall.col(1);
Eigen::Ref<Eigen::RowVectorXi, 0, Eigen::InnerStride<>> across = tall.row(1);
Eigen::Ref<Eigen::Matrix<int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>> block = byRows.rightCols(2);
// A stride of 0 that is given at run time repeats one element, or one row.
Eigen::Map<Eigen::VectorXi, 0, Eigen::InnerStride<>> repeated(storage + 5, 3, Eigen::InnerStride<>(0));
Eigen::Map<Eigen::Matrix<int, 2, 2, Eigen::RowMajor>, 0, Eigen::OuterStride<>> sameRows(storage, Eigen::OuterStride<>(0));
Eigen::Map<Eigen::VectorXi, 0, Eigen::InnerStride<>> backwards(storage + 7, 3, Eigen::InnerStride<>(-2));

alignas(32) unsigned char garbage[128];
auto &wild = *(Eigen::MatrixXf *)garbage;
auto &wildVector = *(Eigen::VectorXd *)garbage;
auto &wildMap = *(Eigen::Map<Eigen::MatrixXi> *)garbage;
Eigen::Map<Eigen::VectorXi> dangling((int *)64, 5);

extern "C" __attribute__((noinline)) void ready() { asm volatile("" : : : "memory"); }

/** The element in row r and column c is 10r + c. */
template <class Matrix> void fill(Matrix &matrix) {
  for (int r = 0; r < matrix.rows(); r++)
    for (int c = 0; c < matrix.cols(); c++) matrix(r, c) = 10 * r + c;
}

int main() {
  memset(garbage, 0xa5, sizeof garbage);
  fill(fixed), fill(byRows), fill(dynamic), fill(tall), fill(bounded), fill(row), fill(large), fill(array);
  fill(cut), cut.conservativeResize(2, 3);
  ready();
}
