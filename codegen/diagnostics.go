package codegen

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/psdf-lang/psdf/internal/textwidth"
	"github.com/psdf-lang/psdf/lang/diag"
)

// WriteDiagnostics writes diagnostics for a reader, each with its source line.
func WriteDiagnostics(w io.Writer, list diag.List, colored bool) error {
	t := terminal{colored: colored}
	for i, d := range list {
		if i > 0 {
			t.line()
		}
		t.diagnostic(d)
	}
	_, err := w.Write(t.Bytes())
	return err
}

type terminal struct {
	page
	colored bool
	gutter  string // as wide as the line numbers
}

func (t *terminal) paint(text string, attributes ...color.Attribute) string {
	if !t.colored {
		return text
	}
	c := color.New(attributes...)
	c.EnableColor()
	return c.Sprint(text)
}

func position(s diag.Span) string {
	if s.Source == nil {
		return "psdf"
	}
	line, column := s.Position()
	return fmt.Sprintf("%s:%d:%d", printable(s.Source.Name), line, column)
}

func (t *terminal) diagnostic(d diag.Diagnostic) {
	hue := color.FgRed
	if d.Severity == diag.Warning {
		hue = color.FgYellow
	}
	last, _ := d.Span.Position()
	for _, n := range d.Notes {
		line, _ := n.Span.Position()
		last = max(last, line)
	}
	t.gutter = strings.Repeat(" ", max(5, len(strconv.Itoa(last))+1))
	t.line(t.paint(position(d.Span)+": ", color.Bold), t.paint(string(d.Severity)+":", color.Bold, hue), " ",
		t.paint(printable(d.Message), color.Bold), " ", t.paint("["+string(d.Code)+"]", color.Faint))
	t.excerpt(d.Span, "^", hue, "")
	source := d.Span.Source
	for _, n := range d.Notes {
		if n.Span.Source == nil {
			continue
		}
		if n.Span.Source != source {
			t.line(t.gutter[1:], t.paint("--> ", color.FgBlue), position(n.Span))
		}
		source = n.Span.Source
		t.excerpt(n.Span, "-", color.FgBlue, " "+printable(n.Message))
	}
	for _, n := range d.Notes {
		if n.Span.Source == nil {
			t.remark("note", n.Message)
		}
	}
	if d.Help != "" {
		t.remark("help", d.Help)
	}
}

func (t *terminal) remark(kind, text string) {
	t.line(t.gutter, t.paint(" = ", color.FgBlue), t.paint(kind+":", color.Bold), " ", printable(text))
}

// excerpt shows the first line of a span, with the span marked.
func (t *terminal) excerpt(s diag.Span, mark string, hue color.Attribute, label string) {
	if s.Source == nil || s.Source.Text == "" {
		return
	}
	number, _ := s.Position()
	text, offset := s.Source.Line(number)
	start, end := s.Start-offset, min(s.End-offset, len(text))
	before, inside, after := text[:start], text[start:end], text[end:]
	// A long line is cut down to what surrounds the span.
	const longest, context = 140, 50
	if len(text) > longest {
		before, after = keepEnd(before, context), keepStart(after, context)
		if len(inside) > longest-context {
			inside, after = keepStart(inside, longest-context), ""
		}
	}
	before, inside = printable(before), printable(inside)
	digits := strconv.Itoa(number)
	t.line(t.paint(t.gutter[len(digits):]+digits+" |", color.FgBlue), strings.TrimRight(" "+before+inside+printable(after), " "))
	t.line(t.paint(t.gutter+" |", color.FgBlue), " ", strings.Repeat(" ", textwidth.Of(before)),
		t.paint(strings.Repeat(mark, max(1, textwidth.Of(inside)))+label, color.Bold, hue))
}

func keepStart(text string, n int) string {
	if len(text) <= n {
		return text
	}
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n] + "…"
}

func keepEnd(text string, n int) string {
	if len(text) <= n {
		return text
	}
	at := len(text) - n
	for at < len(text) && !utf8.RuneStart(text[at]) {
		at++
	}
	return "…" + text[at:]
}

// printable replaces what would move the cursor or turn the text round. A tab
// becomes four spaces, so that the marks below a line can be lined up.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point) {
			return utf8.RuneError
		}
		return r
	}, strings.ReplaceAll(text, "\t", "    "))
}
