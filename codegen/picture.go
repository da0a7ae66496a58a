package codegen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/internal/digraph"
	"github.com/psdf-lang/psdf/internal/expr"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/num"
	"github.com/psdf-lang/psdf/internal/poly"
	"github.com/psdf-lang/psdf/internal/pretty"
	"github.com/psdf-lang/psdf/internal/result"
)

// A picture is a graph as a reader should see it, in no format yet. The
// channels that `sequential`, `capacity` and `processor` stand for appear only
// where the critical cycle takes them.
type picture struct {
	name   string
	nodes  []pictureNode
	edges  []pictureEdge
	folded int // actors that are only counted
}

type pictureNode struct {
	lines    []string // the first is the name
	critical bool
	group    bool // of folded actors
}

type pictureEdge struct {
	from, to   int
	prod, cons string // "" for 1
	label      string
	critical   bool
	implied    bool
	order      bool // of a processor
}

// clip shortens text that would make a picture too wide.
func clip(text string, most int) string {
	if runes := []rune(printable(text)); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return printable(text)
}

// phasesText writes one value, or a list with its runs as `3 of 1`.
func phasesText[T any](values []T, text func(T) string) string {
	var parts []string
	for i := 0; i < len(values); {
		first, value := i, text(values[i])
		for i++; i < len(values) && text(values[i]) == value; {
			i++
		}
		if i-first > 2 {
			parts = append(parts, strconv.Itoa(i-first)+" of "+value)
		} else {
			parts = append(parts, slices.Repeat([]string{value}, i-first)...)
		}
	}
	return strings.Join(parts, ", ")
}

func rateText(g *model.Graph, r model.Rate) string {
	if r.Phases != nil {
		return phasesText(r.Phases, func(n int64) string { return strconv.FormatInt(n, 10) })
	}
	if r.Each.IsOne() {
		return ""
	}
	return g.Names.Product(r.Each)
}

// mappings says for each actor what keeps its firings apart.
func mappings(g *model.Graph) []string {
	out := make([]string, len(g.Actors))
	for _, c := range g.Channels {
		if c.Kind == model.Sequential {
			out[c.Src] = "sequential"
		}
	}
	for _, p := range g.Processors {
		for _, a := range p.Actors {
			out[a] = "on " + p.Name
		}
	}
	return out
}

// criticalParts marks the actors on the cycle, the channels that hold its
// tokens, and for each actor a channel from the latest one before it.
func criticalParts(w *result.Worst) (actors map[int]bool, channels map[*model.Channel]bool) {
	g := w.Graph
	actors, channels = map[int]bool{}, map[*model.Channel]bool{}
	into := make([][]*model.Channel, len(g.Actors))
	for i := range g.Channels {
		into[g.Channels[i].Dst] = append(into[g.Channels[i].Dst], &g.Channels[i])
	}
	for _, s := range w.Cycle {
		channels[g.ChannelOf(s.From)] = true
		rank := map[int]int{}
		for i, b := range s.Busy {
			var best *model.Channel
			for _, c := range into[b.Actor] {
				if rank[c.Src] > 0 && (best == nil || rank[c.Src] > rank[best.Src] || c.Src == best.Src && c.Tokens < best.Tokens) {
					best = c
				}
			}
			actors[b.Actor], channels[best], rank[b.Actor] = true, true, i+1
		}
	}
	return actors, channels
}

// newPicture draws at most about so many actors, and folds the others.
func newPicture(w *result.Worst, most int) *picture {
	g := w.Graph
	p := &picture{name: g.Name}
	critical, onCycle := criticalParts(w)
	nodeOf := p.addNodes(w, critical, shownActors(w, most))
	// A processor's hidden actors stand for the actor before them.
	for range 2 {
		for _, c := range g.Channels {
			if g.Actors[c.Dst].Hidden {
				nodeOf[c.Dst] = nodeOf[c.Src]
			}
		}
	}
	joined := map[[2]int]int{}
	for i := range g.Channels {
		c := &g.Channels[i]
		if g.Actors[c.Dst].Hidden || c.Kind != model.Declared && !onCycle[c] {
			continue
		}
		e := edgeOf(g, i)
		e.from, e.to, e.critical = nodeOf[c.Src], nodeOf[c.Dst], onCycle[c]
		if p.nodes[e.from].group || p.nodes[e.to].group {
			if k := joined[[2]int{e.from, e.to}]; k > 0 || e.from == e.to {
				if k > 0 {
					p.edges[k-1].critical = p.edges[k-1].critical || e.critical
				}
				continue
			}
			joined[[2]int{e.from, e.to}] = len(p.edges) + 1
		}
		p.edges = append(p.edges, e)
	}
	p.mergeImplied()
	return p
}

// mergeImplied lets a plain channel stand for a processor's order beside it.
func (p *picture) mergeImplied() {
	plain := map[[2]int]*pictureEdge{}
	for i, e := range p.edges {
		if !e.implied && e.label == "" {
			plain[[2]int{e.from, e.to}] = &p.edges[i]
		}
	}
	for _, e := range p.edges {
		if other := plain[[2]int{e.from, e.to}]; other != nil && e.order {
			other.critical = true
		}
	}
	p.edges = slices.DeleteFunc(p.edges, func(e pictureEdge) bool { return e.order && plain[[2]int{e.from, e.to}] != nil })
}

func edgeOf(g *model.Graph, channel int) pictureEdge {
	c := &g.Channels[channel]
	e := pictureEdge{implied: c.Kind != model.Declared}
	switch c.Kind {
	case model.Declared:
		var parts []string
		if c.Tokens > 0 {
			parts = append(parts, diaglog.Plural(c.Tokens, "token"))
		}
		if next := channel + 1; next < len(g.Channels) && g.Channels[next].Kind == model.FreePlaces {
			parts = append(parts, "capacity "+strconv.FormatInt(c.Tokens+g.Channels[next].Tokens, 10))
		}
		e.prod, e.cons, e.label = clip(rateText(g, c.Prod), 24), clip(rateText(g, c.Cons), 24), strings.Join(parts, ", ")
	case model.FreePlaces:
		e.label = diaglog.Plural(c.Tokens, "free place")
	case model.Order:
		e.label, e.order = clip(g.Actors[c.Src].Name, 24), true
	default:
	}
	return e
}

// shownActors picks the busiest actors on the cycle, their neighbours, and the
// ends of the channel at which the cycle starts.
func shownActors(w *result.Worst, most int) []bool {
	g := w.Graph
	shown := make([]bool, len(g.Actors))
	if len(g.Actors) <= most {
		return slices.Repeat([]bool{true}, len(g.Actors))
	}
	shares, left := w.Shares(), most/4
	for i, s := range shares[:min(len(shares), left/2)] {
		if i == 0 || num.Frac(1, 100).Less(s.Part) {
			shown[s.Actor], left = true, left-1
		}
	}
	busiest := slices.Clone(shown)
	if len(w.Cycle) > 0 {
		c := g.ChannelOf(w.Cycle[0].From)
		shown[c.Src], shown[c.Dst] = true, true
	}
	for _, c := range g.Channels {
		if c.Kind == model.Declared && left > 0 && (busiest[c.Src] || busiest[c.Dst] || len(shares) == 0) && (!shown[c.Src] || !shown[c.Dst]) {
			shown[c.Src], shown[c.Dst], left = true, true, left-1
		}
	}
	return shown
}

// addNodes gives each shown actor a node, and each connected group of others.
func (p *picture) addNodes(w *result.Worst, critical map[int]bool, shown []bool) (nodeOf []int) {
	const mostGroups = 12
	g := w.Graph
	sets := digraph.NewSets(len(g.Actors))
	for _, c := range g.Channels {
		if c.Kind == model.Declared && !shown[c.Src] && !shown[c.Dst] {
			sets.Join(c.Src, c.Dst)
		}
	}
	nodeOf = make([]int, len(g.Actors))
	var groups []int
	members, mapping, printer := map[int][]int{}, mappings(g), pretty.Plain(g)
	for i, a := range g.Actors {
		switch first := sets.Find(i); {
		case a.Hidden:
		case shown[i]:
			n := pictureNode{lines: []string{clip(a.Name, 40), "time " + clip(timeText(printer, a), 30)}, critical: critical[i]}
			if mapping[i] != "" {
				n.lines = append(n.lines, clip(mapping[i], 30))
			}
			nodeOf[i], p.nodes = len(p.nodes), append(p.nodes, n)
		default:
			if first == i && len(groups) < mostGroups {
				groups, p.nodes = append(groups, len(p.nodes)), append(p.nodes, pictureNode{group: true})
			}
			if nodeOf[i] = nodeOf[first]; first == i {
				nodeOf[i] = groups[len(groups)-1]
			}
			members[nodeOf[i]] = append(members[nodeOf[i]], i)
			p.nodes[nodeOf[i]].critical = p.nodes[nodeOf[i]].critical || critical[i]
			p.folded++
		}
	}
	for node, actors := range members {
		lines := []string{clip(g.Actors[actors[0]].Name, 20)}
		if len(actors) > 1 {
			lines = []string{diaglog.Plural(len(actors), "actor"), lines[0] + " … " + clip(g.Actors[actors[len(actors)-1]].Name, 20)}
		}
		p.nodes[node].lines = lines
	}
	return nodeOf
}

func timeText(printer *pretty.Printer, a model.Actor) string {
	return phasesText(a.Times, func(t poly.Poly) string { return cellText(printer.Expr(expr.Of(t))) })
}
