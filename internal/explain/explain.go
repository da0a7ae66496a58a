// Package explain is the catalogue of diagnostic codes.
//
// Each code has a txtar file in codes/. Its comment is a summary line, a blank
// line and the cause. The example's files follow, then its "command" if that is
// not `psdf check model.psdf`, then the "message" that it gives. The section
// "repair" says what to do. Files and a command after it replace the example's.
package explain

import (
	"embed"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/psdf-lang/psdf/lang/diag"
)

//go:embed codes/*.txtar
var catalogue embed.FS

// An Entry explains one code. Its prose is Markdown with no markup but code spans.
type Entry struct {
	Code    diag.Code `json:"code"`
	Summary string    `json:"summary"`
	Cause   string    `json:"cause"`
	Example Run       `json:"example"`
	Message string    `json:"message"` // the first line of the example's diagnostic
	Advice  string    `json:"advice"`
	Repair  Run       `json:"repair"` // has only the files that differ
}

// A Run is a command and the files that it reads.
type Run struct {
	Files   []File `json:"files"`
	Command string `json:"command"`
}

// A File is one that an example reads.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Codes returns all codes, in the order of the alphabet.
func Codes() []string {
	files, _ := catalogue.ReadDir("codes") // the build fails without it
	codes := make([]string, len(files))
	for i, f := range files {
		codes[i] = strings.TrimSuffix(f.Name(), ".txtar")
	}
	return codes
}

// All returns the entry of each of the [Codes].
func All() []Entry {
	var entries []Entry
	for _, code := range Codes() {
		e, _ := Lookup(code)
		entries = append(entries, e)
	}
	return entries
}

// Lookup returns the entry of a code, if there is one.
func Lookup(code string) (Entry, bool) {
	data, err := catalogue.ReadFile("codes/" + code + ".txtar")
	if err != nil {
		return Entry{}, false
	}
	archive := txtar.Parse(data)
	e := Entry{Code: diag.Code(code), Example: Run{Command: "psdf check model.psdf"}}
	e.Summary, e.Cause, _ = strings.Cut(strings.TrimSpace(string(archive.Comment)), "\n\n")
	run := &e.Example
	for _, f := range archive.Files {
		switch text := strings.TrimSpace(string(f.Data)); f.Name {
		case "command":
			run.Command = text
		case "message":
			e.Message = text
		case "repair":
			e.Advice, e.Repair, run = text, Run{[]File{}, e.Example.Command}, &e.Repair
		default:
			run.Files = append(run.Files, File{f.Name, text + "\n"})
		}
	}
	return e, true
}
