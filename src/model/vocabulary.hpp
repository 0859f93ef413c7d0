#pragma once

#include <string_view>

#include "furca/diagram.hpp"

namespace furca::model {

/// The names of a type of point.
struct Words {
  std::string_view keyword;  ///< in result files
  std::string_view label;
  std::string_view phrase;  ///< for people
};

constexpr Words words_for(PointType type) {
  switch (type) {
    case PointType::fold: return {"fold", "LP", "saddle-node"};
    case PointType::branch_point: return {"branch_point", "BP", "branch point"};
    case PointType::hopf: return {"hopf", "HB", "Hopf point"};
    case PointType::border_collision: return {"border_collision", "BC", "border collision"};
    case PointType::cycle_fold: return {"cycle_fold", "SN", "saddle-node of cycles"};
    case PointType::period_doubling: return {"period_doubling", "PD", "period doubling"};
    case PointType::torus: return {"torus", "NS", "torus bifurcation"};
    case PointType::cycle_branch_point:
      return {"cycle_branch_point", "BPC", "branch point of cycles"};
    case PointType::homoclinic: return {"homoclinic", "HOM", "homoclinic orbit"};
    case PointType::heteroclinic: return {"heteroclinic", "HET", "heteroclinic connection"};
    case PointType::snic: return {"snic", "SNIC", "saddle-node on invariant circle"};
    case PointType::cusp: return {"cusp", "CP", "cusp"};
    case PointType::cycle_cusp: return {"cycle_cusp", "CPC", "cusp of cycles"};
    case PointType::bogdanov_takens: return {"bogdanov_takens", "BT", "Bogdanov-Takens point"};
    case PointType::bautin: return {"bautin", "GH", "Bautin point"};
    case PointType::zero_hopf: return {"zero_hopf", "ZH", "zero-Hopf point"};
    case PointType::double_hopf: return {"double_hopf", "HH", "double Hopf point"};
    case PointType::resonance_1_1: return {"resonance_1_1", "R1_", "1:1 resonance"};
    case PointType::resonance_1_2: return {"resonance_1_2", "R2_", "1:2 resonance"};
    case PointType::resonance_1_3: return {"resonance_1_3", "R3_", "1:3 resonance"};
    case PointType::resonance_1_4: return {"resonance_1_4", "R4_", "1:4 resonance"};
    case PointType::degenerate_pitchfork:
      return {"degenerate_pitchfork", "DP", "degenerate pitchfork"};
    case PointType::generalized_period_doubling:
      return {"generalized_period_doubling", "GPD", "generalized period doubling"};
    case PointType::chenciner: return {"chenciner", "CH", "Chenciner point"};
    case PointType::saddle_node_loop: return {"saddle_node_loop", "SNL", "saddle-node loop"};
    case PointType::grazing: return {"grazing", "GR", "grazing"};
    case PointType::degenerate_transcritical:
      return {"degenerate_transcritical", "DT", "degenerate transcritical point"};
    case PointType::isola_centre: return {"isola_centre", "IC", "isola centre"};
    case PointType::isola_merger: return {"isola_merger", "IM", "isola merger"};
    case PointType::fold_flip: return {"fold_flip", "FF", "fold-flip point"};
    case PointType::fold_torus: return {"fold_torus", "FT", "fold-torus point"};
    case PointType::flip_torus: return {"flip_torus", "PT", "flip-torus point"};
    case PointType::double_torus: return {"double_torus", "TT", "double torus point"};
    case PointType::branch_flip: return {"branch_flip", "BF", "branch-flip point"};
    case PointType::branch_torus: return {"branch_torus", "BN", "branch-torus point"};
    case PointType::neutral_saddle: return {"neutral_saddle", "NSS", "neutral saddle"};
    case PointType::belyakov: return {"belyakov", "BY", "Belyakov point"};
    case PointType::orbit_flip: return {"orbit_flip", "OF", "orbit flip"};
    case PointType::inclination_flip: return {"inclination_flip", "IF", "inclination flip"};
    case PointType::impasse: return {"impasse", "IP", "impasse"};
    case PointType::report: break;
  }
  return {"report", "AT", "solution"};
}

inline constexpr PointType last_point_type = PointType::impasse;

constexpr bool has_codimension_two(PointType type) {
  return type >= PointType::cusp && type != PointType::grazing && type != PointType::impasse;
}

constexpr std::string_view keyword(Scale scale) {
  return scale == Scale::log ? "log" : "linear";
}

}  // namespace furca::model
