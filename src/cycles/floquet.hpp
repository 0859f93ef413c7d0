#pragma once

#include "linalg/product.hpp"
#include "linalg/spectrum.hpp"

namespace furca::cycles {

/// `quick` is right about every multiplier that matters to stability, but may give only an upper
/// bound for one below about 1e-4. `thorough` resolves them all, within a limit on the work.
enum class Effort { quick, thorough };

/// The multipliers of a cycle in three or more dimensions: the eigenvalues of the monodromy matrix,
/// which is the product of the maps of its pieces.
///
/// The direction of the flow is removed from each map. That leaves out the trivial multiplier,
/// which at a fold would be indistinguishable from the critical one.
class Floquet {
 public:
  /// `directions` has the flow's direction at the start of each piece in a column.
  void begin(const Eigen::Ref<const Matrix>& directions);
  /// `map` is the derivative of a piece's end by its start, stored by rows `stride` apart.
  void set_map(Index piece, const double* map, Index stride);

  /// `log_volume`, the integral of the divergence, is the sum of all the logarithms. It corrects
  /// the smallest one if that is negligible anyway. The noise is what the maps themselves reveal:
  /// how far they are from carrying the flow's direction into itself.
  /// `exploding` are the logarithms of multipliers that the maps damp instead of amplifying.
  void finish(double log_volume, Effort effort, linalg::Spectrum& spectrum,
              const std::vector<double>& exploding = {});

  /// The noise of maps that multiply the flow's direction by `trivial`, and turn it by `angle`.
  static double noise_from(double trivial, double angle);

 private:
  template <class Size>
  void align_directions(Size n);
  void make_mirrors();
  template <class Size>
  void reduce(Size n, Index piece);

  std::vector<double> maps_;
  // The directions, and then the unit normals of the reflections that take them to the first axis.
  Matrix mirrors_;
  Matrix offsets_;
  Vector speeds_;
  Matrix work_;
  double trivial_multiplier_ = 1;
  double misalignment_ = 0;  // the largest squared tangent of a carried direction's error
  linalg::MatrixProduct product_;
};

}  // namespace furca::cycles
