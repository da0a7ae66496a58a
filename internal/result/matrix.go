package result

import (
	"slices"

	"github.com/psdf-lang/psdf/internal/expr"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/poly"
	"github.com/psdf-lang/psdf/internal/search"
)

// MaxMatrixTokens is the most tokens of a matrix that is written out.
const MaxMatrixTokens = 2500

// Cells has a row and a column for each token. Nil is -∞.
type Cells [][]*expr.Expr

// NewCells returns n × n cells of -∞.
func NewCells(n int) Cells {
	return slices.Collect(slices.Chunk(make([]*expr.Expr, n*n), max(n, 1)))
}

// A MatrixKind says what a matrix holds.
type MatrixKind int

// The kinds of matrix.
const (
	Symbolic MatrixKind = iota
	AtPoint
	Maximum
	ByRegion
)

// A Matrix is the (max,+) matrix of a graph.
type Matrix struct {
	Graph *model.Graph
	Kind  MatrixKind
	Cells Cells
	Point search.Point // of AtPoint
	// Bounded says that some cells of a Maximum are only upper bounds.
	Bounded bool
	Regions []Region // of ByRegion, in place of Cells
}

// A Region is a closed part of Ω on which every entry is a polynomial.
type Region struct {
	Scenario   int         // a region of the graph
	Conditions []poly.Poly // each is at least 0
	Point      search.Point
	Cells      Cells
}
