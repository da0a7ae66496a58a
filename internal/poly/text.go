package poly

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/psdf-lang/psdf/internal/num"
)

// Names gives the variables their names.
type Names []string

// Reading returns the terms as people write them: added before subtracted, the
// constant last among either, otherwise by first variable.
func (p Poly) Reading() []Term {
	rank := func(t Term) int {
		r := 0
		if t.Coef.Sign() < 0 {
			r = 2
		}
		if t.Mono == "" {
			r++
		}
		return r
	}
	terms := slices.Clone(p)
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(rank(a), rank(b)) })
	return terms
}

// Poly writes p as in "3 * p * q / f - 1".
func (n Names) Poly(p Poly) string {
	if len(p) == 0 {
		return "0"
	}
	var b strings.Builder
	for i, t := range p.Reading() {
		switch negative := t.Coef.Sign() < 0; {
		case i > 0 && negative:
			b.WriteString(" - ")
		case i > 0:
			b.WriteString(" + ")
		case negative:
			b.WriteString("-")
		}
		var q quotient
		for v, e := range t.Mono.All() {
			q.add(n[v], e)
		}
		b.WriteString(q.text(t.Coef.Abs()))
	}
	return b.String()
}

// Product writes p as in "2 * p * (n - 1)".
func (n Names) Product(p Product) string {
	if len(p.Factors) == 1 && p.Factors[0].Exp == 1 && p.Coef.Abs() == num.One {
		return n.Poly(p.Expand())
	}
	factors := slices.Clone(p.Factors)
	slices.SortStableFunc(factors, func(f, g Factor) int { return cmp.Compare(min(len(f.Base), 2), min(len(g.Base), 2)) })
	var q quotient
	for _, f := range factors {
		base := n.Poly(f.Base)
		if len(f.Base) > 1 {
			base = "(" + base + ")"
		}
		q.add(base, f.Exp)
	}
	return q.text(p.Coef)
}

// Point writes the values of some variables, as in "p = 3, f = 1/2".
func (n Names) Point(point []num.Rat, vars []int) string {
	parts := make([]string, len(vars))
	for i, v := range vars {
		parts[i] = n[v] + " = " + point[v].String()
	}
	return strings.Join(parts, ", ")
}

type quotient struct{ above, below []string }

func (q *quotient) add(base string, e int) {
	if size := max(e, -e); size > 1 {
		base += "^" + strconv.Itoa(size)
	}
	if e > 0 {
		q.above = append(q.above, base)
	} else {
		q.below = append(q.below, base)
	}
}

func (q *quotient) text(coef num.Rat) string {
	den := coef.Den()
	if top := coef.Mul(den); top != num.One || len(q.above) == 0 {
		q.above = slices.Insert(q.above, 0, top.String())
	}
	if den != num.One {
		q.below = slices.Insert(q.below, 0, den.String())
	}
	text := strings.Join(q.above, " * ")
	switch len(q.below) {
	case 0:
		return text
	case 1:
		return text + " / " + q.below[0]
	}
	return text + " / (" + strings.Join(q.below, " * ") + ")"
}
