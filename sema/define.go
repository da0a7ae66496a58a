package sema

import (
	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/lang/diag"
)

// defineGraph goes through the statements in source order, which is the order
// of the tokens.
func (c *checker) defineGraph(s *scope) {
	var unit *ast.Unit
	for _, stmt := range s.decl.Body {
		switch stmt := stmt.(type) {
		case *ast.Actor:
			s.defineActor(stmt)
		case *ast.Channel:
			s.defineChannel(stmt)
		case *ast.Processor:
			s.defineProcessor(stmt)
		case *ast.Require:
			s.defineRequirement(stmt)
		case *ast.Unit:
			if unit != nil {
				s.errorf(diag.DuplicateName, stmt.Range, "the unit is given twice").Notef(s.span(unit.Range), "it is first given here")
			}
			unit, c.g.Unit = stmt, stmt.Name.Text
		}
	}
}

func (s *scope) defineRequirement(r *ast.Require) {
	limit, ok := s.constant(r.Limit, "a requirement's limit")
	if ok && limit.Sign() < 0 {
		s.errorf(diag.InvalidValue, r.Limit.Where(), "a requirement's limit cannot be negative, and this is %v", limit)
	}
	s.g.Requirements = append(s.g.Requirements, model.Requirement{Throughput: r.Throughput, Limit: limit, Span: s.span(r.Range)})
}
