package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/num"
	"github.com/psdf-lang/psdf/internal/result"
)

// The wording here serves every format of the report.

// A fact is a line of the verdict.
type fact struct{ Label, Text string }

func headline(w *result.Worst) string {
	switch {
	case w.Period.IsZero():
		return "throughput is unbounded: no cycle takes any time"
	case w.Exact():
		return "worst-case throughput " + throughputText(w.Period) + " (exact)"
	}
	return "worst-case throughput at least " + result.Below(w.Period.Inv()) + " (bounded, not exact)"
}

// withDecimal writes x exactly, and if it is a fraction also as a decimal.
func withDecimal(x num.Rat, round func(num.Rat) string) string {
	switch decimal := round(x); {
	case x.IsInt():
		return x.String()
	case decimal == result.Number(x):
		return x.String() + " = " + decimal
	default:
		return x.String() + " ≈ " + decimal
	}
}

func facts(w *result.Worst) []fact {
	if w.Period.IsZero() {
		return []fact{{"period", "0"}, {"why", "only an actor that takes time, and is `sequential`, on a processor or on a cycle, limits it"}}
	}
	unit, units := "time unit", "time units"
	if w.Graph.Unit != "" {
		unit = ast.Display(w.Graph.Unit)
		if units = unit; len(unit) > 3 {
			unit = strings.TrimSuffix(unit, "s")
		}
	}
	throughput, period, least := withDecimal(w.Period.Inv(), result.Below), withDecimal(w.Period, result.Above)+" "+units, ""
	if !w.Exact() {
		below, above := result.Bracket(w.AtLeast, w.Period)
		least = "at least "
		throughput, period = least+result.Below(w.Period.Inv()), "at most "+above+" "+units
		if !w.AtLeast.IsZero() {
			period += "; the worst found is " + below
		}
	}
	out := []fact{{"throughput", throughput + " iterations per " + unit}}
	if n, ok := perSecond(w.Graph.Unit); ok && n != num.One {
		out = append(out, fact{"", least + result.Below(n.Div(w.Period)) + " iterations per second"})
	}
	out = append(out, fact{"period", period})
	if shares := w.Shares(); shares != nil {
		out = append(out, fact{"bottleneck", sharesText(w.Graph, shares)})
	}
	return out
}

func sharesText(g *model.Graph, shares []result.Share) string {
	const most = 6
	var parts []string
	rest := num.One
	for i, s := range shares {
		if i == most-1 && len(shares) > most {
			return strings.Join(parts, ", ") + fmt.Sprintf(", %d others %s", len(shares)-i, result.Percent(rest, false))
		}
		parts, rest = append(parts, ast.Display(g.Actors[s.Actor].Name)+" "+result.Percent(s.Part, false)), rest.Sub(s.Part)
	}
	return strings.Join(parts, ", ")
}

func cycleTitle(w *result.Worst) string {
	length := diaglog.Plural(w.Length(), "iteration")
	if w.Exact() {
		return "critical cycle (" + length + "; repeating it is the worst case)"
	}
	return "slowest cycle found (" + length + ")"
}

func requirementText(r model.Requirement) string {
	if r.Throughput {
		return "throughput >= " + r.Limit.String()
	}
	return "period <= " + result.Number(r.Limit)
}

// marginText never overstates a margin, nor understates a miss.
func marginText(w *result.Worst, r model.Requirement) string {
	margin, ok := w.Margin(r)
	switch {
	case !ok:
		return ""
	case margin.IsZero():
		return "no margin"
	case margin.Sign() > 0:
		return "margin " + result.Percent(num.Max(margin.FloorTo(num.Frac(1, 1000)), num.Min(margin, num.Frac(1, 10000))), false)
	case w.Exact():
		return "period " + result.Percent(margin.Neg(), true) + " too long"
	}
	return "period up to " + result.Percent(margin.Neg(), true) + " too long"
}

// report fits one screen, so it cuts long lists short.
func (p *page) report(w *result.Worst) {
	const mostSteps = 5
	g := w.Graph
	p.line(ast.Display(g.Name), ": ", headline(w), "\n")
	var rows [][]string
	for _, f := range facts(w) {
		rows = append(rows, labelled(f.Label, f.Text)...)
	}
	p.table(rows)
	if shown := w.Cycle[:min(len(w.Cycle), mostSteps)]; len(shown) > 0 {
		p.line("\n", cycleTitle(w))
		rows = nil
		var legend []string
		for _, s := range shown {
			rows = append(rows, labelled(model.TokenName(s.From)+" -> "+model.TokenName(s.To), w.Action(s))...)
			if where := w.Where(s); where != "" {
				rows = append(rows, labelled("", where)...)
			}
			if key := model.TokenName(s.From) + " on " + g.Label(g.ChannelOf(s.From)); s.Busy != nil && !slices.Contains(legend, key) {
				legend = append(legend, key)
			}
		}
		if more := len(w.Cycle) - len(shown); more > 0 {
			rows = append(rows, []string{"…", diaglog.Plural(more, "more step") + "; --format json lists all"})
		}
		p.table(append(rows, labelled("tokens", strings.Join(legend, ", "))...))
	}
	if len(g.Requirements) > 0 {
		p.line("\nrequirements")
		rows = nil
		for _, r := range g.Requirements {
			rows = append(rows, []string{string(w.Verdict(r)), requirementText(r), marginText(w, r)})
		}
		p.table(rows)
	}
}
