package sema

import (
	"github.com/psdf-lang/psdf/internal/digraph"
	"github.com/psdf-lang/psdf/lang/diag"
)

func (c *checker) warnUnused() {
	for _, s := range c.scopes {
		s.warnOpenInputs()
		for _, v := range s.ordered {
			// What one copy of a graph uses is not to be removed from another.
			if s.unit == c.file && !c.usedValues[s.span(v.name.Range)] {
				c.log.Warnf(diag.Unused, s.span(v.name.Range), "%s %s is never used", v.kind, v.name.Text).Helpf("use it or remove it")
			}
		}
	}
}

func (c *checker) warnDisconnected() {
	sets := digraph.NewSets(len(c.g.Actors))
	for _, ch := range c.g.Channels {
		sets.Join(ch.Src, ch.Dst)
	}
	for _, a := range c.actors {
		if a.Index > 0 && sets.Find(a.Index) == a.Index {
			c.log.Warnf(diag.Disconnected, a.Span, "no channel connects %s to %s", a.quoted(), c.actors[0].quoted()).Via(a.Uses).
				Helpf("add a channel if one is missing; otherwise each part runs by itself, and the slowest sets the period")
		}
	}
}
