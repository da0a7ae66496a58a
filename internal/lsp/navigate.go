package lsp

import (
	"slices"
	"strings"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/lang/diag"
)

// checkedImport is the importer of a revision that has been checked.
func (r *revision) checkedImport(_ *ast.File, i *ast.Import) *ast.File { return r.index.Imports[i] }

// fileOf returns the tree of a source that the check has read.
func (r *revision) fileOf(source *diag.Source) *ast.File {
	for _, file := range r.index.Imports {
		if file.Source == source {
			return file
		}
	}
	return r.file
}

// declarations returns the symbols of a file's graphs, and of the one around an offset.
func declarations(file *ast.File, offset int) []symbol {
	symbols := graphSymbols(file)
	for _, g := range file.Graphs {
		if g.Start <= offset && offset <= g.End {
			symbols = append(symbols, scope{file, g}.symbols()...)
		}
	}
	return symbols
}

// resolve returns the name at a position, and the name that declares it. The
// empty span at the start of a file stands for that file.
func (r *revision) resolve(p position) (name, declaration diag.Span, ok bool) {
	source := r.file.Source
	offset := r.offset(source, p)
	holds := func(s diag.Span) bool { return s.Source == source && s.Start <= offset && offset <= s.End }
	for name, declaration := range r.index.Links {
		if holds(name) {
			return name, declaration, true
		}
	}
	for _, s := range importSymbols(r.file) {
		if file := r.index.Imports[s.decl.(*ast.Import)]; file != nil && holds(s.span()) {
			return s.span(), diag.Span{Source: file.Source}, true
		}
	}
	for _, s := range declarations(r.file, offset) {
		if holds(s.span()) {
			return s.span(), s.span(), true
		}
	}
	return r.guess(offset)
}

// guess resolves a name that the check did not link, such as a state or one in a
// half-written statement, by looking for it among the completions at its place.
func (r *revision) guess(offset int) (name, declaration diag.Span, ok bool) {
	text := r.file.Source.Text
	c, ok := cursorAfter(text[:offset])
	if !ok {
		return name, declaration, false
	}
	rest := text[c.word.start:]
	length := wordLength(rest)
	if strings.HasPrefix(rest, `"`) {
		length = stringLength(rest)
	}
	s, ok := named(choicesAt(c, r.file, r.checkedImport).symbols, unquote(rest[:length]))
	if !ok {
		return name, declaration, false
	}
	return diag.Span{Source: r.file.Source, Start: c.word.start, End: c.word.start + length}, s.span(), true
}

// symbolAt returns the symbol that a name declares.
func (r *revision) symbolAt(declaration diag.Span) (symbol, bool) {
	symbols := declarations(r.fileOf(declaration.Source), declaration.Start)
	if i := slices.IndexFunc(symbols, func(s symbol) bool { return s.span() == declaration }); i >= 0 {
		return symbols[i], true
	}
	return symbol{}, false
}

func (r *revision) definition(p *documentParams) *location {
	if _, declaration, ok := r.resolve(p.Position); ok {
		if place, ok := r.locate(declaration); ok {
			return &place
		}
	}
	return nil
}
