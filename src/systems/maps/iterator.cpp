#include "systems/maps/map.hpp"

namespace furca::systems {
namespace {

// An orbit that lies in a switching surface must not cross it by rounding.
constexpr double depth_margin = 1e-13;
// Its signatures are exact, so the line through them must be too.
constexpr double map_step_in_turns = 0.02;

class Iterator final : public Propagator {
 public:
  explicit Iterator(const model::ScaledSystem& scaled)
      : scaled_(&scaled),
        evaluator_(scaled.fields->in(scaled.chart())),
        step_(scaled.fields->jumps(), scaled.scales),
        still_(Vector::Zero(scaled.dimension())) {}

  [[nodiscard]] Traits traits() const override {
    return {scaled_->dimension(), {}, 0, model::equilibrium_margin, map_step_in_turns, true};
  }

  [[nodiscard]] double noise() const override { return accumulated_rounding; }

  Piece piece_of(const VectorView& start, const VectorView& /*end*/,
                 const VectorView& parameters) override {
    evaluator_.set_parameters(parameters);
    evaluator_.choose_modes(start);
    return {0, evaluator_.modes()};
  }

  std::optional<Piece> piece_beyond(Piece piece, Index margin, const VectorView& start,
                                    const VectorView& parameters) override {
    double& mode = piece.modes[margin];
    mode = mode == model::on_border ? piece_of(start, start, parameters).modes[margin] : 1 - mode;
    return piece;
  }

  bool linearise(const VectorView& unknowns, const VectorView& parameters, const Piece& piece,
                 Segment& segment) override {
    evaluator_.set_parameters(parameters);
    evaluator_.set_modes(piece.modes);
    if ((scaled_->counter != nullptr && !scaled_->counter->spend(1)) ||
        !evaluator_.linearise(unknowns))
      return false;
    segment.value = unknowns + evaluator_.rate();
    if (!scaled_->system().angles().empty()) {
      // The rates leave out whole turns.
      Vector image = unknowns;
      step_.set_parameters(parameters);
      step_.apply(0, image);
      for (const Index i : scaled_->system().angles())
        segment.value[i] += std::round(image[i] - segment.value[i]);
    }
    segment.by_unknowns.resize(unknowns.size(), unknowns.size());
    evaluator_.write_jacobian(segment.by_unknowns);
    segment.by_unknowns.diagonal().array() += 1;
    segment.by_parameters = evaluator_.by_parameters();

    segment.sampled.reset(evaluator_.field().chart());
    segment.sampled.add(0, unknowns, still_);
    segment.sampled.add(1, unknowns, still_);
    segment.sampled.add_jump(segment.value, still_);
    segment.margins.clear();
    for (Index k = 0; k < piece.modes.size(); ++k) {
      const double value = evaluator_.surfaces(unknowns)[k];
      const double size = evaluator_.surface_gradients(unknowns).row(k).lpNorm<1>();
      segment.margins.push_back(
          {evaluator_.depth(k, value) + depth_margin * size, 2 * depth_margin * size});
    }
    return true;
  }

 private:
  const model::ScaledSystem* scaled_;
  model::FieldEvaluator evaluator_;
  model::JumpEvaluator step_;
  Vector still_;
};

}  // namespace

std::unique_ptr<Propagator> Map::make_propagator(const model::ScaledSystem& scaled,
                                                 double /*tolerance*/) const {
  return std::make_unique<Iterator>(scaled);
}

}  // namespace furca::systems
