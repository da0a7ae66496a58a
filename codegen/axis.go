package codegen

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/num"
)

// An axis maps values to pixels. It only places marks, so it may round.
type axis struct {
	low, high num.Rat
	from, to  float64
	whole     bool // no ticks between whole numbers
}

func (a axis) at(x num.Rat) float64 {
	if !a.low.Less(a.high) {
		return (a.from + a.to) / 2
	}
	return a.from + (a.to-a.from)*x.Sub(a.low).Div(a.high.Sub(a.low)).Float()
}

// ticks returns up to nine round values.
func (a axis) ticks() []num.Rat {
	if !a.low.Less(a.high) {
		return []num.Rat{a.low}
	}
	least := a.high.Sub(a.low).Div(num.Int(8))
	step := least.RoundUp(1)
	lead, _ := step.Decimal()
	digit := int64(strings.Trim(lead, "0.")[0] - '0')
	step = step.Mul(num.Frac([]int64{1, 2, 5, 5, 5, 10, 10, 10, 10}[digit-1], digit))
	if a.whole {
		step = num.Max(step, num.One)
	}
	var ticks []num.Rat
	for x := a.low.CeilTo(step); !a.high.Less(x); x = x.Add(step) {
		ticks = append(ticks, x)
	}
	return ticks
}

func tickText(x num.Rat) string {
	if text, _ := x.Decimal(); len(text) <= 9 && text != "" {
		return text
	}
	return strconv.FormatFloat(x.Float(), 'g', 12, 64)
}

func (p *page) svgStart(width, height float64, title string) {
	p.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" font-family="%s" font-size="12" role="img">`+"\n", width, height, fontFamily)
	p.element("title", title)
	p.line(`<rect width="100%" height="100%" fill="#fff"/>`)
}

func (p *page) svgText(x, y float64, anchor, color, text string) {
	p.element(fmt.Sprintf(`text x="%.1f" y="%.1f" text-anchor="%s" fill="%s"`, x, y, anchor, color), text)
}

func (p *page) svgLine(x1, y1, x2, y2 float64, color string) {
	p.printf(`<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, color)
}

const gridColor = "#e4e8ec"

// svgAxis draws the ticks of a horizontal axis, and its name below them.
func (p *page) svgAxis(a axis, top, bottom float64, name string) {
	for _, x := range a.ticks() {
		p.svgLine(a.at(x), top, a.at(x), bottom+4, gridColor)
		p.svgText(a.at(x), bottom+17, "middle", inkColor, tickText(x))
	}
	p.svgText((a.from+a.to)/2, bottom+35, "middle", inkColor, name)
}

// withUnit names a quantity of time.
func withUnit(g *model.Graph, what string) string {
	if g.Unit == "" {
		return what
	}
	return what + " (" + clip(g.Unit, 20) + ")"
}
