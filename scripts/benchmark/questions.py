"""Times what sensitivities add to a run, and basins beside one run of CVODES for each start."""
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workloads import ROOT

# Hodgkin and Huxley's axon, with each constant of its rates as a parameter.
AXON = """
parameters: {I: 0, C: 1, gNa: 120, gK: 36, gL: 0.3, ENa: 50, EK: -77, EL: -54.4, T: 6.3, Q: 3,
  am0: 0.1, amV: -40, amW: 10, bm0: 4, bmV: -65, bmW: 18, ah0: 0.07, ahV: -65, ahW: 20,
  bh0: 1, bhV: -35, bhW: 10, an0: 0.01, anV: -55, anW: 10, bn0: 0.125, bnV: -65, bnW: 80,
  fm: 1, fh: 1}
functions:
  warmth: Q^((T - 6.3)/10)
  am: am0*(V - amV)/(1 - exp(-(V - amV)/amW))
  bm: bm0*exp(-(V - bmV)/bmW)
  ah: ah0*exp(-(V - ahV)/ahW)
  bh: bh0/(1 + exp(-(V - bhV)/bhW))
  an: an0*(V - anV)/(1 - exp(-(V - anV)/anW))
  bn: bn0*exp(-(V - bnV)/bnW)
equations:
  V: (I - gNa*m^3*h*(V - ENa) - gK*n^4*(V - EK) - gL*(V - EL))/C
  m: fm*warmth*(am*(1 - m) - bm*m)
  h: fh*warmth*(ah*(1 - h) - bh*h)
  n: warmth*(an*(1 - n) - bn*n)
initial: {V: -65, m: 0.05, h: 0.6, n: 0.32}
domain: {V: [-100, 60], m: [0, 1], h: [0, 1], n: [0, 1]}
continuation: {parameter: I, range: [0, 200]}
"""

# Adams' method is CVODES' cheapest here. Each start is run until it is within a thousandth of the
# equilibrium, or has swung further out than the unstable cycle does and repeats to a thousandth.
ARCTAN_PEER = """
#include <cvodes/cvodes.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

static const double a = 4.341, D = 0.4;

static int rates(double t, N_Vector state, N_Vector rate, void* data) {
  const double x = NV_Ith_S(state, 0), y = NV_Ith_S(state, 1), eaten = y * atan(a * x);
  NV_Ith_S(rate, 0) = x * (1 - x) - eaten;
  NV_Ith_S(rate, 1) = eaten - D * y;
  return 0;
}

static int section(double t, N_Vector state, double* height, void* data) {
  *height = NV_Ith_S(state, 0) - tan(D) / a;
  return 0;
}

int main(int count, char** words) {
  const int side = atoi(words[1]);
  const double rest = tan(D) / a * (1 - tan(D) / a) / D;
  int falling = -1, resting = 0;
  SUNContext context;
  SUNContext_Create(0, &context);
  N_Vector state = N_VNew_Serial(2, context);
  N_VConst(1, state);
  void* solver = CVodeCreate(CV_ADAMS, context);
  CVodeInit(solver, rates, 0, state);
  CVodeSStolerances(solver, 1e-6, 1e-9);
  CVodeSetNonlinearSolver(solver, SUNNonlinSol_FixedPoint(state, 0, context));
  CVodeRootInit(solver, 1, section);
  CVodeSetRootDirection(solver, &falling);
  for (int k = 0; k < side * side; ++k) {
    NV_Ith_S(state, 0) = 0.01 + 0.29 * (k % side + 0.5) / side;
    NV_Ith_S(state, 1) = 0.05 + 0.4 * (k / side + 0.5) / side;
    CVodeReInit(solver, 0, state);
    double t = 0, top = 0, before;
    do {
      before = top;
      if (CVode(solver, 1e6, state, &t, CV_NORMAL) != CV_ROOT_RETURN) return 1;
      top = NV_Ith_S(state, 1);
    } while (top - rest > 1e-3 && !(top > 0.55 && fabs(top - before) < 1e-3));
    resting += top - rest <= 1e-3;
  }
  printf("%g\\n", (double)resting / (side * side));
}
"""


def timed(command: list[str | Path]) -> tuple[float, str]:
    began = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - began, output


def sensitivities(furca: str, runs: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        model = Path(name) / "axon.yaml"
        model.write_text(AXON)
        run: list[str | Path] = [furca, "run", model, "--threads", "1", "--out", f"{name}/out"]
        rows = [(timed(run)[0], timed([*run, "--sensitivity"])[0]) for _ in range(runs)]
        points = json.loads((Path(name) / "out/result.json").read_text())["points"]
    if any(len(point["sensitivity"]["I"]) != 29 for point in points):
        sys.exit("wrong result: a sensitivity is missing")
    plain = statistics.median(row[0] for row in rows)
    asked = statistics.median(row[1] for row in rows)
    print(f"sensitivities of {len(points)} points to 30 parameters: {1e3 * asked:.0f} ms against "
          f"{1e3 * plain:.0f} ms, which adds {asked / plain - 1:.0%}")


def basins(furca: str) -> None:
    side, peer_side = 400, 50  # all starts cost the peer alike, so a coarser grid stands for them
    with tempfile.TemporaryDirectory() as name:
        source, peer = Path(name) / "peer.c", Path(name) / "peer"
        source.write_text(ARCTAN_PEER)
        subprocess.run(["cc", "-O2", "-march=native", source, "-o", peer, "-lsundials_cvodes",
                        "-lsundials_nvecserial", "-lm"], check=True)
        peer_seconds, peer_share = timed([peer, str(peer_side)])
        seconds, output = timed([
            furca, "basins", ROOT / "models/arctan.yaml", "--x-range", "0.01:0.3", "--y-range",
            "0.05:0.45", "--starts", str(side), "--threads", "1", "--json", "--out",
            f"{name}/basins.svg"])
    share = next(a["share"] for a in json.loads(output)["attractors"] if a["kind"] == "equilibrium")
    if abs(share - float(peer_share)) > 0.01:
        sys.exit(f"wrong result: the equilibrium has the share {share}, and not {peer_share}")
    peer_seconds *= (side / peer_side) ** 2
    print(f"basins of {side} by {side} starts: {seconds:.1f} s against {peer_seconds:.0f} s for "
          f"CVODES, ratio {peer_seconds / seconds:.0f}")
