package sema

import (
	"cmp"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/lang/diag"
)

// graphs returns the file's graphs by name, reporting duplicates.
func (s *session) graphs() map[string]*ast.Graph {
	byName := map[string]*ast.Graph{}
	for _, g := range s.file.Graphs {
		if first := byName[g.Name.Text]; first == nil {
			byName[g.Name.Text] = g
		} else if !g.Damaged {
			s.log.Errorf(diag.DuplicateName, g.Name.In(s.file.Source), "there are two graphs named %s", ast.Quote(g.Name.Text)).
				Notef(first.Name.In(s.file.Source), "the first is here")
		}
	}
	return byName
}

// allMainGraphs returns the graph that the options name, or else all.
func (s *session) allMainGraphs() []*ast.Graph {
	byName := s.graphs()
	if s.opts.Graph == "" {
		if len(byName) == 0 && s.log.Errors() == 0 {
			s.log.Errorf(diag.Syntax, diag.Span{Source: s.file.Source}, "the file has no graph").
				Helpf("start with `graph Name { … }`")
		}
		return s.file.Graphs
	}
	if g := byName[s.opts.Graph]; g != nil {
		return []*ast.Graph{g}
	}
	if s.log.Errors() == 0 {
		s.log.Errorf(diag.Usage, diag.Span{}, "%s has no graph %s", s.file.Source.Name, ast.Quote(s.opts.Graph)).
			Helpf("it has %s", cmp.Or(graphNames(s.file.Graphs), "none"))
	}
	return nil
}

func (s *session) mainGraph() *ast.Graph {
	graphs := s.allMainGraphs()
	if len(graphs) == 1 {
		return graphs[0]
	}
	if s.log.Errors() == 0 {
		s.log.Errorf(diag.Usage, diag.Span{}, "%s has several graphs: %s", s.file.Source.Name, graphNames(graphs)).
			Helpf("choose one with --graph NAME")
	}
	return nil
}

func graphNames(graphs []*ast.Graph) string {
	var names []string
	for _, g := range graphs {
		names = append(names, ast.Quote(g.Name.Text))
	}
	return diaglog.Join(names, "and")
}
