// Package codegen writes everything that psdf puts out.
//
// Each kind of result has a function that makes a [Document] of it, and
// [Document.Write] writes that in one of its formats. [WriteDiagnostics] writes
// diagnostics for a terminal. Equal input gives equal bytes.
package codegen

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/psdf-lang/psdf/internal/textwidth"
	"github.com/psdf-lang/psdf/lang/diag"
)

// A Format is a way to write a document.
type Format string

// The formats.
const (
	Text     Format = "text"
	JSON     Format = "json"
	Trace    Format = "trace" // the Trace Event format, for Perfetto
	LaTeX    Format = "latex"
	Markdown Format = "markdown"
	HTML     Format = "html"
	DOT      Format = "dot"
	Mermaid  Format = "mermaid"
	SVG      Format = "svg"
	XML      Format = "xml" // of SDF3
	CSV      Format = "csv"
)

// ErrTooLarge is wrapped by the error for a result that a format cannot hold.
var ErrTooLarge = errors.New("the result is too large")

// A Document is a result that can be written. The zero Document is no result:
// it is empty in every format but JSON, where it has only the diagnostics.
type Document struct {
	fields  func() ([]field, error) // of its JSON object
	writers map[Format]func(*page) error
}

// Write writes d. JSON includes the diagnostics, and so does a report in HTML or
// Markdown. Nothing is written if the
// document cannot be made.
func (d Document) Write(w io.Writer, format Format, diagnostics diag.List) error {
	p := page{diagnostics: diagnostics}
	var err error
	switch write := d.writers[format]; {
	case write != nil:
		err = write(&p)
	case format == JSON:
		err = d.writeJSON(&p, diagnostics)
	case d.writers != nil:
		err = fmt.Errorf("this result cannot be written as %s", format)
	}
	if err == nil {
		_, err = w.Write(p.Bytes())
	}
	return err
}

// A page collects output. Writing to it cannot fail.
type page struct {
	bytes.Buffer
	diagnostics diag.List
}

func (p *page) printf(format string, args ...any) {
	p.Write(fmt.Appendf(p.AvailableBuffer(), format, args...))
}

// line writes its parts and a line end.
func (p *page) line(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
	p.WriteByte('\n')
}

// table writes rows, indented, with their columns lined up. The columns listed in right
// are set flush right.
func (p *page) table(rows [][]string, right ...int) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], textwidth.Of(cell))
		}
	}
	for _, row := range rows {
		var b strings.Builder
		for i, cell := range row {
			if pad := strings.Repeat(" ", widths[i]-textwidth.Of(cell)); slices.Contains(right, i) {
				b.WriteString(pad + cell + "  ")
			} else {
				b.WriteString(cell + pad + "  ")
			}
		}
		p.line(strings.TrimRight("  "+b.String(), " "))
	}
}

// wrap breaks text into lines of about n columns, after commas.
func wrap(text string, n int) []string {
	lines := []string{""}
	for _, piece := range strings.SplitAfter(text, ", ") {
		last := &lines[len(lines)-1]
		if *last != "" && textwidth.Of(*last)+textwidth.Of(piece) > n {
			lines = append(lines, piece)
		} else {
			*last += piece
		}
	}
	return lines
}
