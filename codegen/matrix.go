package codegen

import (
	"strings"

	"github.com/psdf-lang/psdf/analysis"
	"github.com/psdf-lang/psdf/internal/expr"
	"github.com/psdf-lang/psdf/internal/sealed"
)

// Matrix is a matrix with a legend of its tokens. Its formats are Text and JSON.
func Matrix(matrix *analysis.Matrix) Document {
	m := sealed.Open(matrix)
	text := func(e *expr.Expr) string {
		fold := expr.Fold[string]{
			Poly: m.Graph.Names.Poly,
			Add:  func(a, b string) string { return strings.TrimPrefix(a+" + "+b, "0 + ") },
			Max:  func(_ *expr.Max, alts []string) string { return "max(" + strings.Join(alts, ", ") + ")" },
		}
		if x, ok := e.Poly.Constant(); ok && e.IsPoly() {
			return x.String()
		}
		return fold.Of(*e)
	}
	fields := func() ([]field, error) {
		var rows [][]*string
		for _, row := range m.Cells {
			out := make([]*string, len(row))
			for j, cell := range row {
				if cell != nil {
					out[j] = new(text(cell))
				}
			}
			rows = append(rows, out)
		}
		return []field{member("graph", m.Graph.Name), list("matrix", rows)}, nil
	}
	return Document{fields: fields}
}
