// Package xref records what a check finds out about names, for an editor. It
// travels in the context, so that package sema need not export it.
package xref

import (
	"context"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/lang/diag"
)

// An Index is filled by one check, also of a file with errors. The methods of a
// nil Index do nothing.
type Index struct {
	// Links lead from a name in the text to the name that declares it.
	Links map[diag.Span]diag.Span
	// Counts has, for the name in an actor's declaration, its repetition count in
	// each copy. It is empty for a graph that is not consistent.
	Counts map[diag.Span][]Count
	// Imports has each file that could be read.
	Imports map[*ast.Import]*ast.File
}

// A Count is how often an actor, by its name in the whole graph, fires in an iteration.
type Count struct{ Actor, Firings string }

type key struct{}

// With returns a context under which a check fills a new index.
func With(ctx context.Context) (context.Context, *Index) {
	x := &Index{Links: map[diag.Span]diag.Span{}, Counts: map[diag.Span][]Count{}, Imports: map[*ast.Import]*ast.File{}}
	return context.WithValue(ctx, key{}, x), x
}

// From returns the index to fill, or nil.
func From(ctx context.Context) *Index {
	x, _ := ctx.Value(key{}).(*Index)
	return x
}

// Link records a reference.
func (x *Index) Link(name, declaration diag.Span) {
	if x != nil {
		x.Links[name] = declaration
	}
}
