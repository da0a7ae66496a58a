package codegen

import "fmt"

// What the charts and the picture of the graph are drawn with.

const (
	criticalColor = "#b3261e"
	criticalFill  = "#fdecea"
	inkColor      = "#37404a"
	gridColor     = "#e4e8ec"
	fontFamily    = "Helvetica,Arial,sans-serif"
)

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

// svgAxis draws the ticks of a horizontal axis, and its name below them.
func (p *page) svgAxis(a axis, top, bottom float64, name string) {
	for _, x := range a.ticks() {
		p.svgLine(a.at(x), top, a.at(x), bottom+4, gridColor)
		p.svgText(a.at(x), bottom+17, "middle", inkColor, tickText(x))
	}
	p.svgText((a.from+a.to)/2, bottom+35, "middle", inkColor, name)
}
