// Package codegen writes everything that psdf puts out.
//
// Each kind of result has a function that makes a [Document] of it, and
// [Document.Write] writes that in one of its formats. [WriteDiagnostics] writes
// diagnostics for a terminal. Equal input gives equal bytes.
package codegen

import (
	"errors"
	"fmt"
	"io"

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
// Markdown. Nothing is written if the document cannot be made.
func (d Document) Write(w io.Writer, format Format, diagnostics diag.List) error {
	p := page{diagnostics: diagnostics}
	var err error
	switch write := d.writers[format]; {
	case write != nil:
		err = write(&p)
	case format == JSON:
		err = d.writeJSON(&p)
	case d.writers != nil:
		err = fmt.Errorf("this result cannot be written as %s", format)
	}
	if err == nil {
		_, err = w.Write(p.Bytes())
	}
	return err
}
