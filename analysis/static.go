package analysis

import (
	"slices"

	"github.com/psdf-lang/psdf/internal/cycle"
	"github.com/psdf-lang/psdf/internal/firing"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/num"
	"github.com/psdf-lang/psdf/internal/overlap"
	"github.com/psdf-lang/psdf/internal/result"
)

// The period at one point, from the graph of firings: a node for each firing,
// and an edge for each run of tokens, labelled with the iterations that it
// spans. Time and memory follow the firings, however many tokens there are.

// A carrier is where the tokens of an edge stand once they are made.
type carrier struct {
	channel int
	token   int64
}

type firingGraph struct {
	at       *firing.Graph
	first    []int32 // node of each actor's first firing
	edges    []cycle.Edge
	carriers map[int]carrier // of the edges that span iterations
}

func newFiringGraph(at *firing.Graph) *firingGraph {
	f := &firingGraph{at: at, first: make([]int32, len(at.Actors)+1), carriers: map[int]carrier{}}
	for a, actor := range at.Actors {
		f.first[a+1] = f.first[a] + int32(actor.Count)
	}
	for i, c := range at.Channels {
		src := at.Actors[c.Src]
		for run := range overlap.Runs(overlap.Side{Firings: src.Count, Rates: c.Prod}, overlap.Side{Firings: at.Actors[c.Dst].Count, Rates: c.Cons}, c.Tokens) {
			e := cycle.Edge{From: f.first[c.Src] + int32(run.Src), To: f.first[c.Dst] + int32(run.Dst), Transit: run.Iterations}
			if !c.AtStart {
				e.Weight = src.Time(run.Src)
			}
			if run.Iterations > 0 {
				f.carriers[len(f.edges)] = carrier{i, run.Token}
			}
			f.edges = append(f.edges, e)
		}
	}
	return f
}

func (a *analyzer) solveStatic(g *model.Graph, j job, withSlack bool) (o outcome, proved bool) {
	at, _ := j.graph(g, withSlack)
	f := newFiringGraph(at)
	a.meter.Spend(int64(len(f.edges)))
	r := cycle.MaxRatio(int(f.first[len(at.Actors)]), f.edges, a.meter)
	if o.high = r.Ratio; r.Ratio.Sign() > 0 {
		o.raise(r.Ratio, f.witness(g, j, r.Cycle))
		if !r.Proved {
			o.low, o.cycle = a.retrace(g, o.cycle)
		}
	}
	return o, r.Proved
}

// witness cuts a cycle where it crosses from one iteration into another. On a
// critical cycle each piece is a longest path, and so an entry of the matrix.
func (f *firingGraph) witness(g *model.Graph, j job, edges []int) []result.Step {
	last := slices.IndexFunc(edges, func(i int) bool { return f.edges[i].Transit > 0 })
	var steps []result.Step
	step := result.Step{Point: j.point, Region: j.region, Iterations: 1}
	for _, i := range slices.Concat(edges[last+1:], edges[:last+1]) {
		e := &f.edges[i]
		actor, _ := slices.BinarySearch(f.first, e.From+1)
		if n := len(step.Busy) - 1; n >= 0 && step.Busy[n].Actor == actor-1 {
			step.Busy[n].Time = step.Busy[n].Time.Add(e.Weight)
		} else {
			step.Busy = append(step.Busy, firing.Busy{Actor: actor - 1, Time: e.Weight})
		}
		if step.Delay = step.Delay.Add(e.Weight); e.Transit == 0 {
			continue
		}
		c := f.carriers[i]
		step.To, step.Busy = g.Channels[c.channel].FirstToken+c.token, inWholeGraph(g, firing.Total(step.Busy))
		if steps = append(steps, step); e.Transit > 1 {
			steps = append(steps, wait(step, f.at.Flow(c.channel), e.Transit-1))
		}
		step = result.Step{From: steps[len(steps)-1].To, Point: j.point, Region: j.region, Iterations: 1}
	}
	steps[0].From = step.From
	return steps
}

// maxRetraced bounds the runs that go into one witness after the work ran out.
const maxRetraced = 16

// retrace makes each step of a cycle that may not be critical the longest path
// between its tokens, and returns the new mean. It gives up a long cycle.
func (a *analyzer) retrace(g *model.Graph, steps []result.Step) (num.Rat, []result.Step) {
	if len(steps) > maxRetraced || g.Tokens() > maxTokenNodes {
		return num.Rat{}, nil
	}
	return traceSteps(g, steps), steps
}

// traceSteps sets the delay and the actors of each step from a run at its
// point, and returns the mean delay.
func traceSteps(g *model.Graph, steps []result.Step) num.Rat {
	var walk firing.Walk
	var total, iterations num.Rat
	firsts := firstTokens(g)
	local := func(token int64) int {
		i := slices.IndexFunc(g.Channels, func(c model.Channel) bool { return c.FirstToken <= token && token < c.FirstToken+c.Tokens })
		return firsts[i] + int(token-g.Channels[i].FirstToken)
	}
	for i := range steps {
		s := &steps[i]
		if s.Busy != nil {
			at, _ := g.At(s.Point)
			stamp := walk.Column(at, local(s.From))[local(s.To)]
			s.Delay, s.Busy = stamp.Time, inWholeGraph(g, walk.Path(stamp))
		}
		total, iterations = total.Add(s.Delay), iterations.Add(num.Int(s.Iterations))
	}
	return total.Div(iterations)
}
