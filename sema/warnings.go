package sema

import (
	"github.com/psdf-lang/psdf/internal/digraph"
	"github.com/psdf-lang/psdf/internal/sdf3"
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

// warnDecimalCommas finds a time such as 1,5 on an actor that has no other sign of
// phases, or among the values of a parameter.
func (c *checker) warnDecimalCommas() {
	for _, v := range c.params {
		for _, comma := range v.param.DecimalCommas(v.owner.unit.Source.Text) {
			c.log.Warnf(diag.DecimalComma, v.owner.span(comma), "this comma separates two values of %s", v.name.Text).
				Helpf("for a decimal write `.`, as in `1.5`; for two values put a space after the comma").Replace(v.owner.span(comma), ".")
		}
	}
	for _, a := range c.actors {
		if a.Phases != 2 || a.phasedRate || len(a.decl.Times) != 1 || sdf3.Is(a.Span.Source.Text) {
			continue
		}
		if comma, ok := a.decl.Times[0].DecimalComma(a.Span.Source.Text); ok {
			c.log.Warnf(diag.DecimalComma, a.owner.span(a.decl.Times[0].Where()), "this gives %s two phases", a.quoted()).
				Helpf("for a decimal write `.`, as in `1.5`; for phases put a space after the comma").Replace(a.owner.span(comma), ".")
		}
	}
}
