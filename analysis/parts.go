package analysis

import (
	"cmp"
	"slices"

	"github.com/psdf-lang/psdf/internal/closedform"
	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/internal/firing"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/num"
	"github.com/psdf-lang/psdf/internal/poly"
	"github.com/psdf-lang/psdf/internal/result"
	"github.com/psdf-lang/psdf/internal/search"
	"github.com/psdf-lang/psdf/lang/diag"
)

const (
	// maxSlices bounds the unfolding of a closed form.
	maxSlices = 50_000
	// smallUnfolding is the size up to which a graph with constant rates is
	// still better treated symbolically than point by point.
	smallUnfolding = 500
)

// An outcome is a bracket on the worst period of a part, given a floor: a
// period that is known to be reached elsewhere. Below that, both ends may be
// loose.
type outcome struct {
	low, high num.Rat
	cycle     []result.Step // with the mean low
	cause     *cause        // why the ends differ
}

// A cause is what in the model keeps a result from being exact.
type cause struct {
	place  model.Place
	reason string
	help   string
}

// raise takes over a better lower end.
func (o *outcome) raise(low num.Rat, cycle []result.Step) {
	if o.low.Less(low) {
		o.low, o.cycle = low, cycle
	}
}

// narrow combines two brackets on the same thing.
func (o outcome) narrow(other outcome) outcome {
	o.raise(other.low, other.cycle)
	o.high, o.cause = num.Min(o.high, other.high), cmp.Or(other.cause, o.cause)
	return o
}

func (o outcome) settled(floor num.Rat) bool { return !num.Max(o.low, floor).Less(o.high) }

func (a *analyzer) worstCase() *result.Worst {
	o := a.solveGraph(a.g, num.Rat{})
	w := &result.Worst{Graph: a.g, Period: num.Max(o.high, o.low), AtLeast: o.low, Cycle: o.cycle}
	if !w.Exact() {
		// The safe end is a bound from floats, whose last digits say nothing.
		if w.Period.Bits() > 64 {
			w.Period = w.Period.RoundUp(15)
		}
		below, above := result.Bracket(w.AtLeast, w.Period)
		a.warnInexact(o.cause, "the period is only known to be between %s and %s", below, above)
	}
	if w.Length() > result.MaxSteps {
		a.log.Warnf(diag.Limit, a.g.Span, "the critical cycle takes %d iterations, so JSON leaves it out", w.Length())
	}
	return w
}

func (a *analyzer) warnInexact(why *cause, format string, args ...any) {
	if why == nil {
		why = &cause{place: model.Place{Span: a.g.Span}}
	}
	e := a.log.Warnf(diag.Inexact, why.place.Span, format, args...).Via(why.place.Uses)
	if why.reason != "" {
		e.Notef(diag.Span{}, "%s", why.reason)
	}
	switch {
	case a.meter.Interrupted():
		e.Helpf("the analysis was stopped early: let it run longer")
	default:
		e.Helpf("%s", cmp.Or(why.help, "allow more effort with --work"))
	}
}

// solveGraph solves each strongly connected part. Small ones go first, as they
// are quick and may raise the floor for the others.
func (a *analyzer) solveGraph(g *model.Graph, floor num.Rat) outcome {
	parts := g.CyclicParts(g.All())
	slices.SortStableFunc(parts, func(x, y []int) int { return cmp.Compare(len(x), len(y)) })
	var all outcome
	for _, channels := range parts {
		o := a.solvePart(g.Sub(channels), num.Max(floor, all.low))
		if all.raise(o.low, o.cycle); all.high.Less(o.high) {
			all.high, all.cause = o.high, o.cause
		}
	}
	return all
}

func (a *analyzer) solvePart(g *model.Graph, floor num.Rat) outcome {
	if len(g.Channels) == 1 && g.Channels[0].Kind == model.PhaseOrder {
		return outcome{}
	}
	if len(g.Channels) == 1 && g.Channels[0].Serializes() && len(g.States) == 1 {
		return a.solveLoad(g, 0)
	}
	constantRates, limit := len(g.RateVars()) == 0, int64(maxSlices)
	constant := constantRates && len(g.States) == 1 && g.ConstantTimes()
	sample := job{point: g.Regions[0].Space.Sample()}
	if constant && g.Firings(sample.point).Less(num.Int(quickStatic)) {
		if o, proved := a.solveStatic(g, sample, false); proved {
			return o
		}
	}
	if constantRates && a.runnable(g, sample.point) {
		if limit = int64(len(g.Actors)); !g.ConstantTimes() {
			limit += smallUnfolding
		}
	}
	net, obstacle := closedform.Build(g, a.omega.Nonneg, limit)
	o := outcome{high: a.totalLoad(g)}
	if net != nil && (net.Inexact == nil || limit == maxSlices) {
		if solved, ok := a.solveNet(g, net, floor); ok {
			if o = o.narrow(solved); net.Inexact != nil && !o.settled(floor) {
				o = o.narrow(a.busiestActor(g, o.high))
			}
			return o
		}
	}
	if !constantRates && !o.settled(floor) {
		o = a.solveLoops(g, o, floor)
	}
	if o.settled(floor) {
		return o
	}
	// A part that is too large to run may still have a small iteration of its own.
	if constantRates && len(g.States) == 1 && len(g.Regions) == 1 && !a.runnable(g, sample.point) {
		if jobs := a.jobsAt(g, nil, 0, sample.point); len(jobs) == 1 {
			if o = o.narrow(a.solveJobs(g, jobs, o.high, floor)); o.settled(floor) {
				return o
			}
		}
	}
	return a.solveByPoints(g, obstacle, o, floor)
}

func (a *analyzer) runnable(g *model.Graph, p search.Point) bool {
	at, fits := g.RatesAt(p, num.One)
	return fits && at.Firings() <= firing.MaxFirings
}

// totalLoad bounds the period of g: no path of an iteration has a firing twice.
func (a *analyzer) totalLoad(g *model.Graph) num.Rat {
	load := sumOfLoads(g)
	var most num.Rat
	for _, s := range a.solvers {
		_, hi := s.Range(load)
		most = num.Max(most, hi)
	}
	return most
}

func sumOfLoads(g *model.Graph) poly.Poly {
	var terms []poly.Term
	for i := range g.Actors {
		terms = append(terms, g.Actors[i].Load()...)
	}
	return poly.Collect(terms)
}

// maximum is the result of a search over several regions.
type maximum struct {
	search.Result
	region int
}

// maxOver returns the largest result of some regions.
func maxOver(regions []int, solve func(region int) search.Result) maximum {
	best, bounded := maximum{Result: search.Result{Proved: true}}, false
	for _, region := range regions {
		r := solve(region)
		if r.Point != nil && (best.Point == nil || best.Value.Less(r.Value)) {
			best.Point, best.Value, best.region = r.Point, r.Value, region
		}
		if (r.Point != nil || !r.Proved) && (!bounded || best.Bound.Less(r.Bound)) {
			best.Bound, bounded = r.Bound, true
		}
	}
	best.Proved = !bounded || best.Point != nil && best.Value.Equal(best.Bound)
	return best
}

// solveLoad returns the cycle of a sequential actor's self-loop, in a graph
// without an fsm. It is the worst case if that is the actor's only cycle.
func (a *analyzer) solveLoad(g *model.Graph, channel int) outcome {
	c := &g.Channels[channel]
	actor := &g.Actors[c.Src]
	load := actor.Load()
	m := maxOver(g.States[0].Regions, func(r int) search.Result { return a.solvers[r].Max(load) })
	o := outcome{high: m.Bound}
	if m.Point != nil {
		o.raise(m.Value, []result.Step{{
			From: c.FirstToken, To: c.FirstToken, Delay: m.Value, Busy: []firing.Busy{{Actor: actor.Index, Time: m.Value}},
			Point: m.Point, Region: m.region, Iterations: 1,
		}})
	}
	if !m.Proved {
		o.cause = a.searchCause(poly.Vars(load))
	}
	return o
}

// busiestActor gives a lower end for a part that is too large to run. Only an
// actor that is on no cycle within the iteration will do: for any other, the
// load is not an entry of the matrix.
func (a *analyzer) busiestActor(g *model.Graph, high num.Rat) outcome {
	o := outcome{high: high}
	interleaved := map[int]bool{}
	for _, group := range a.g.Schedule {
		for _, actor := range group {
			interleaved[actor] = len(group) > 1
		}
	}
	for i := range g.Channels {
		if c := &g.Channels[i]; len(g.States) == 1 && c.Serializes() && !interleaved[g.Actors[c.Src].Index] {
			own := a.solveLoad(g, i)
			o.raise(own.low, own.cycle)
		}
	}
	return o
}

// searchCause explains a search over some parameters that did not close.
func (a *analyzer) searchCause(vars []int) *cause {
	var names []string
	why := &cause{place: model.Place{Span: a.g.Span}}
	for _, v := range vars {
		if v >= len(a.g.Params) {
			continue
		}
		p := &a.g.Params[v]
		if p.Domain.IsReal() && why.help == "" && a.meter.Left() > a.meter.Spent() {
			why.place, why.help = p.Place, "for an exact result, declare `"+p.Name+"` with a `step`"
			why.reason = "the worst value of the real parameter " + p.Name + " may be irrational"
		}
		names = append(names, p.Name)
	}
	if why.reason == "" {
		why.reason = "the search over " + diaglog.Join(names, "and") + " did not finish"
	}
	return why
}
