#include "flow/cvodes.hpp"

#include <cvodes/cvodes.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <cmath>
#include <new>
#include <vector>

#include "flow/small_vectors.hpp"

namespace furca::flow {
namespace {

Equations& equations_of(void* data) {
  return *static_cast<Equations*>(data);
}

int status_of(bool succeeded) {
  return succeeded ? 0 : 1;
}

int rates(double /*time*/, N_Vector state, N_Vector rate, void* data) {
  return status_of(equations_of(data).rates(NV_DATA_S(state), NV_DATA_S(rate)));
}

int jacobian(double /*time*/, N_Vector state, N_Vector /*rate*/, SUNMatrix matrix, void* data,
             N_Vector /*work*/, N_Vector /*work*/, N_Vector /*work*/) {
  const bool is_band = SUNMatGetID(matrix) == SUNMATRIX_BAND;
  double* const first = is_band ? SUNBandMatrix_Column(matrix, 0) : SUNDenseMatrix_Data(matrix);
  const Index stride = is_band ? SUNBandMatrix_LDim(matrix) - 1 : SUNDenseMatrix_Rows(matrix);
  return status_of(equations_of(data).jacobian(NV_DATA_S(state), first, stride));
}

int sensitivity(int /*count*/, double /*time*/, N_Vector state, N_Vector /*rate*/, int number,
                N_Vector value, N_Vector rate, void* data, N_Vector /*work*/, N_Vector /*work*/) {
  return status_of(
      equations_of(data).sensitivity(NV_DATA_S(state), number, NV_DATA_S(value), NV_DATA_S(rate)));
}

int integrand(double /*time*/, N_Vector state, N_Vector value, void* data) {
  return status_of(equations_of(data).integrand(NV_DATA_S(state), *NV_DATA_S(value)));
}

int roots(double /*time*/, N_Vector state, double* values, void* data) {
  equations_of(data).roots(NV_DATA_S(state), values);
  return 0;
}

/// Failures come back as a status, and CVODES would otherwise print each one.
void keep_quiet(int /*code*/, const char* /*module*/, const char* /*function*/, char* /*message*/,
                void* /*data*/) {}

Eigen::Map<Vector> view(N_Vector vector) {
  return {NV_DATA_S(vector), NV_LENGTH_S(vector)};
}

template <class Pointer>
Pointer allocated(Pointer pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return pointer;
}

}  // namespace

struct Cvodes::Memory {
  Memory() = default;
  Memory(const Memory&) = delete;
  Memory(Memory&&) = delete;
  Memory& operator=(const Memory&) = delete;
  Memory& operator=(Memory&&) = delete;

  ~Memory() {
    CVodeFree(&solver);
    for (SUNNonlinearSolver iteration : iterations) SUNNonlinSolFree(iteration);
    SUNLinSolFree(linear_solver);
    SUNMatDestroy(matrix);
    for (N_Vector vector : sensitivities) N_VDestroy(vector);
    for (N_Vector vector : {values, scratch, integral}) N_VDestroy(vector);
    SUNContext_Free(&context);
  }

  [[nodiscard]] N_Vector new_vector(Index size) const {
    N_Vector vector = allocated(N_VNew_Serial(static_cast<sunindextype>(size), context));
    use_small_vector_operations(vector);
    view(vector).setZero();
    return vector;
  }

  SUNContext context = nullptr;
  void* solver = nullptr;
  N_Vector values = nullptr;
  N_Vector scratch = nullptr;
  N_Vector integral = nullptr;
  std::vector<N_Vector> sensitivities;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver linear_solver = nullptr;
  std::vector<SUNNonlinearSolver> iterations;
  std::vector<int> roots_found;
  std::vector<double> sensitivity_tolerances;
};

Cvodes::Cvodes(Equations& equations, const Shape& shape) : memory_(std::make_unique<Memory>()) {
  Memory& m = *memory_;
  if (SUNContext_Create(nullptr, &m.context) != 0) throw std::bad_alloc();
  m.values = m.new_vector(shape.dimension);
  m.scratch = m.new_vector(shape.dimension);
  m.solver = allocated(CVodeCreate(shape.is_stiff ? CV_BDF : CV_ADAMS, m.context));
  CVodeSetErrHandlerFn(m.solver, keep_quiet, nullptr);
  CVodeInit(m.solver, rates, 0, m.values);
  CVodeSetUserData(m.solver, &equations);
  CVodeSetMaxErrTestFails(m.solver, 20);
  CVodeSetMaxConvFails(m.solver, 20);

  if (shape.is_stiff) {
    const auto size = static_cast<sunindextype>(shape.dimension);
    const auto band = static_cast<sunindextype>(shape.bandwidth);
    const bool is_band = 4 * band < size;
    m.matrix = allocated(is_band ? SUNBandMatrix(size, band, band, m.context)
                                 : SUNDenseMatrix(size, size, m.context));
    m.linear_solver =
        allocated((is_band ? SUNLinSol_Band : SUNLinSol_Dense)(m.values, m.matrix, m.context));
    CVodeSetLinearSolver(m.solver, m.linear_solver, m.matrix);
    CVodeSetJacFn(m.solver, jacobian);
    CVodeSetStabLimDet(m.solver, SUNTRUE);
  } else {
    m.iterations.push_back(allocated(SUNNonlinSol_FixedPoint(m.values, 0, m.context)));
    CVodeSetNonlinearSolver(m.solver, m.iterations.back());
  }

  if (const auto count = static_cast<int>(shape.sensitivities); count > 0) {
    for (int k = 0; k < count; ++k) m.sensitivities.push_back(m.new_vector(shape.dimension));
    CVodeSensInit1(m.solver, count, CV_STAGGERED, sensitivity, m.sensitivities.data());
    CVodeSetSensErrCon(m.solver, SUNTRUE);
    if (!shape.is_stiff) {
      m.iterations.push_back(allocated(SUNNonlinSol_FixedPointSens(count, m.values, 0, m.context)));
      CVodeSetNonlinearSolverSensStg(m.solver, m.iterations.back());
    }
    m.integral = m.new_vector(1);
    CVodeQuadInit(m.solver, integrand, m.integral);
    CVodeSetQuadErrCon(m.solver, SUNTRUE);
  }

  m.roots_found.resize(shape.roots);
  if (shape.roots > 0) CVodeRootInit(m.solver, static_cast<int>(shape.roots), roots);
}

Cvodes::~Cvodes() = default;

void Cvodes::restart(const State& state, const Tolerances& tolerances,
                     std::span<int> root_directions) {
  Memory& m = *memory_;
  view(m.values) = state.values;
  CVodeReInit(m.solver, state.time, m.values);
  view(m.scratch) = tolerances.absolute;
  CVodeSVtolerances(m.solver, tolerances.relative, m.scratch);
  if (!root_directions.empty()) CVodeSetRootDirection(m.solver, root_directions.data());
  if (m.sensitivities.empty()) return;
  for (Index k = 0; k < std::ssize(m.sensitivities); ++k) {
    view(m.sensitivities[k]) = state.sensitivities.col(k);
  }
  CVodeSensReInit(m.solver, CV_STAGGERED, m.sensitivities.data());
  m.sensitivity_tolerances.assign(m.sensitivities.size(), tolerances.sensitivity);
  CVodeSensSStolerances(m.solver, tolerances.sensitivity, m.sensitivity_tolerances.data());
  view(m.integral)[0] = state.integral;
  CVodeQuadReInit(m.solver, m.integral);
  CVodeQuadSStolerances(m.solver, tolerances.sensitivity, tolerances.sensitivity);
}

Cvodes::Step Cvodes::step(double end, double horizon, State& state) {
  Memory& m = *memory_;
  CVodeSetStopTime(m.solver, std::min(end, std::numeric_limits<double>::max()));
  const double target = std::min(end, state.time + horizon + 1e-6 * state.time);
  double time = state.time;
  const int status = CVode(m.solver, target, m.values, &time, CV_ONE_STEP);
  if (status < 0 || !view(m.values).allFinite()) return Step::failed;
  state.time = time;
  state.values = view(m.values);
  if (status == CV_SUCCESS && time < end) return Step::taken;
  read_sensitivities(state);
  return status == CV_ROOT_RETURN ? Step::found_root : Step::reached_end;
}

void Cvodes::read_sensitivities(State& state) {
  Memory& m = *memory_;
  if (m.sensitivities.empty()) return;
  CVodeGetSensDky(m.solver, state.time, 0, m.sensitivities.data());
  for (Index k = 0; k < std::ssize(m.sensitivities); ++k) {
    state.sensitivities.col(k) = view(m.sensitivities[k]);
  }
  CVodeGetQuadDky(m.solver, state.time, 0, m.integral);
  state.integral = view(m.integral)[0];
}

std::span<const int> Cvodes::roots_found() {
  CVodeGetRootInfo(memory_->solver, memory_->roots_found.data());
  return memory_->roots_found;
}

void Cvodes::interpolate(double time, int order, Vector& values) {
  CVodeGetDky(memory_->solver, time, order, memory_->scratch);
  values = view(memory_->scratch);
}

}  // namespace furca::flow
