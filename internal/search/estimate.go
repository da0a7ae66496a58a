package search

// A linear over-estimate of an objective, in floats. For any weight w in
// [0, 1], max(a, b) is at most w·a + (1-w)·b plus a constant that depends on
// the range of a - b. Every step adds its worst rounding error to the
// constant, so the result is a true bound.

import (
	"math"

	"github.com/psdf-lang/psdf/internal/expr"
	"github.com/psdf-lang/psdf/internal/num"
	"github.com/psdf-lang/psdf/internal/poly"
)

// roundoff exceeds the relative error of one float operation, and of Rat.Float.
const roundoff = 0x1p-50

// usable reports whether x is far enough from overflow and underflow for
// roundoff to cover a few products of such numbers.
func usable(x float64) bool {
	x = math.Abs(x)
	return x == 0 || x > 1e-70 && x < 1e70
}

func magnitude(f []float64) (sum float64) {
	for _, x := range f {
		sum += math.Abs(x)
	}
	return sum
}

// floats converts f, and reports whether every coefficient is usable.
func (f form) floats(out []float64) ([]float64, bool) {
	out, ok := zeroed(out, len(f)), true
	for i, x := range f {
		if !x.IsZero() {
			out[i] = x.Float()
			ok = ok && out[i] != 0 && usable(out[i])
		}
	}
	return out, ok
}

// estimate sets r.upper to an over-estimate of n's objective less n.base, but
// for the conversion error of r.objective. It sets r.doubt to how much each
// column adds to the overshoot of the maxima.
func (r *run) estimate(n *node) (ok bool) {
	n.base, r.objective[0] = r.objective[0], num.Rat{}
	r.upper, ok = r.objective.floats(r.upper)
	r.doubt, r.undecided = zeroed(r.doubt, len(r.upper)), 0
	if n.objective.IsPoly() {
		return ok
	}
	fold := expr.Fold[[]float64]{
		Poly: func(p poly.Poly) []float64 {
			r.lift.scratch = r.lift.form(p, r.lift.scratch)
			f, fits := r.lift.scratch.floats(nil)
			f[0], ok = f[0]+2*roundoff*magnitude(f), ok && fits
			return f
		},
		Add: func(a, b []float64) []float64 { return mix(a, b, 1, 1, 0) },
		Max: func(_ *expr.Max, alts [][]float64) []float64 {
			r.undecided++
			for _, b := range alts[1:] {
				alts[0] = r.overMax(alts[0], b)
			}
			return alts[0]
		},
	}
	r.upper = mix(r.upper, fold.Of(expr.Expr{Maxes: n.objective.Maxes}), 1, 1, 0)
	return ok
}

// mix overwrites a with an over-estimate of v·a + w·b + extra.
func mix(a, b []float64, v, w, extra float64) []float64 {
	slip := float64(len(a)+8) * roundoff * (magnitude(a) + magnitude(b))
	for i := range a {
		a[i] = float64(v*a[i]) + float64(w*b[i])
	}
	a[0] += extra + slip
	return a
}

func (r *run) overMax(a, b []float64) []float64 {
	lo := a[0] - b[0]
	hi := lo
	for i := 1; i < len(a); i++ {
		lo, hi = lo+min(a[i]-b[i], 0), hi+max(a[i]-b[i], 0)
	}
	w := 1.0
	if hi <= 0 {
		w = 0
	} else if lo < 0 {
		w = hi / (hi - lo)
	}
	for i := 1; i < len(a); i++ {
		r.doubt[i] += float64(w * (1 - w) * math.Abs(a[i]-b[i]))
	}
	return mix(a, b, w, 1-w, max((1-w)*hi, -w*lo))
}
