package lang_test

// Files as people save them give the results of clean ones.

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/psdf-lang/psdf/analysis"
	"github.com/psdf-lang/psdf/codegen"
	"github.com/psdf-lang/psdf/lang"
	"github.com/psdf-lang/psdf/lang/diag"
	"github.com/psdf-lang/psdf/sema"
)

func encoded(e encoding.Encoding) func(string) string {
	return func(text string) string {
		saved, err := e.NewEncoder().String(text)
		if err != nil {
			panic(err)
		}
		return saved
	}
}

func replaced(old, with string) func(string) string {
	return func(text string) string { return strings.ReplaceAll(text, old, with) }
}

var (
	latin1  = encoded(charmap.ISO8859_1)
	utf16LE = encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	crlf    = replaced("\n", "\r\n")
	noBreak = replaced(" ", "\u00a0")

	savers = map[string]func(string) string{
		"BOM":                 encoded(unicode.UTF8BOM),
		"UTF-16LE":            utf16LE,
		"UTF-16BE":            encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no BOM":    encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no BOM":    encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"CRLF":                crlf,
		"CR":                  replaced("\n", "\r"),
		"UTF-16 and CRLF":     func(text string) string { return utf16LE(crlf(text)) },
		"Latin-1":             latin1,
		"no-break":            noBreak,
		"narrow no-break":     replaced(" ", "\u202f"),
		"no-break in Latin-1": func(text string) string { return latin1(noBreak(text)) },
		"no final newline":    func(text string) string { return strings.TrimSuffix(text, "\n") },
	}
)

// The comments have no spaces, which no-break ones would change.
const (
	savedModel = `//Café
import "lib.psdf"

graph G {
    /*naïve*/ rate idle in [1, 2]
    use s = lib.Stage(n: 3) //±5°
}

//Voilà
`
	savedLibrary = `graph Stage(n) {
    /*über*/ actor a { time 7 * n; sequential }
}
//§
`
)

// outcome is the report on a file, and each diagnostic with its place.
func outcome(t *testing.T, text, imported string) string {
	t.Helper()
	file, _ := lang.Parse("m", []byte(text))
	m, list := sema.Check(t.Context(), file, sema.Options{ReadFile: serve(map[string]string{"lib.psdf": imported})})
	render(t, list)
	var out strings.Builder
	place := func(s diag.Span, message string) {
		line, column := s.Position()
		fmt.Fprintf(&out, "%d:%d %s\n", line, column, message)
	}
	for _, d := range list {
		place(d.Span, d.Message)
		for _, n := range d.Notes {
			place(n.Span, n.Message)
		}
	}
	if m != nil {
		r, _ := analysis.Analyze(t.Context(), m, analysis.Options{})
		out.WriteString(write(t, codegen.Report(r), codegen.JSON, nil))
	}
	return out.String()
}

func TestSavedFilesGiveTheSameOutcome(t *testing.T) {
	var ring string
	for _, text := range files(t, "lang/testdata/xml/ring.xml") {
		ring = strings.NewReplacer(`   <actor name="B"`, `<!--é--><actor name="B"`, "<sdf3", " <sdf3").Replace(text)
	}
	for name, c := range map[string]struct{ text, imported, want string }{
		"model":          {savedModel, savedLibrary, `"period": "21"`},
		"warning":        {savedModel, savedLibrary, "5:20 "},
		"syntax":         {strings.Replace(savedModel, "[1, 2]", "[1, 2", 1), savedLibrary, "5:33 expected `]`"},
		"unclosed":       {strings.Replace(savedModel, "}", "", 1), savedLibrary, "6:28 expected `}`"},
		"in the import":  {savedModel, strings.Replace(savedLibrary, "* n", "* k", 1), "2:33 there is no"},
		"XML":            {ring, "", `"period": "13"`},
		"XML with fault": {strings.Replace(ring, `"out" rate="3"`, `"out" rate="x"`, 1), "", "7:57 expected a number"},
		"XML cut short":  {strings.Replace(ring, "</sdf3>", "", 1), "", "3:3 the file ends"},
	} {
		t.Run(name, func(t *testing.T) {
			clean := outcome(t, c.text, c.imported)
			if !strings.Contains(clean, c.want) {
				t.Fatalf("want %s in\n%s", c.want, clean)
			}
			for how, save := range savers {
				wantText(t, how, outcome(t, save(c.text), save(c.imported)), clean)
			}
		})
	}
}

func TestFormatLosesNothingOfASavedFile(t *testing.T) {
	for how, save := range savers {
		want := savedModel
		if strings.Contains(how, "Latin-1") {
			// Nothing says which code page it is, so the bytes stay.
			want = latin1(want)
		}
		wantText(t, how, format(t, save(savedModel)), want)
	}
}

func TestXMLInLatin1HasEntitiesToo(t *testing.T) {
	file, list := lang.Parse("m.xml", []byte(latin1(
		`<?xml version="1.0" encoding="ISO-8859-1"?><sdf3><applicationGraph name="é&#233;&#x3b1;"><sdf/></applicationGraph></sdf3>`)))
	if got := write(t, codegen.Source(file), codegen.Text, nil); !strings.Contains(got, "graph ééα {") {
		t.Errorf("got %s%s", got, render(t, list))
	}
}
