package sema

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/internal/model"
	"github.com/psdf-lang/psdf/internal/poly"
	"github.com/psdf-lang/psdf/lang/diag"
)

// A scope has the names of one graph. Values, actors, channels, processors and
// states each have names of their own.
type scope struct {
	*checker
	decl   *ast.Graph
	source *diag.Source
	prefix string      // of names in the model
	uses   []diag.Span // that lead here, innermost first

	values  map[string]*value
	ordered []*value
	nodes   map[string]*actor
	byDecl  map[*ast.Actor]*actor
	labels  map[label]ast.Name
	// lost has names whose declaration had a syntax error.
	lost map[string]bool
}

// A label is the name of a channel or a processor.
type label struct{ kind, name string }

type valueKind string

const (
	rateValue valueKind = "rate"
	timeValue valueKind = "time"
	letValue  valueKind = "let"
)

type progress int

const (
	pending progress = iota
	underway
	done
	failed
)

// A value is a parameter or a let.
type value struct {
	kind  valueKind
	name  ast.Name
	owner *scope
	param *ast.Param
	index int      // of a parameter
	expr  ast.Expr // of a let
	used  bool
	setAt *diag.Span // its modifier

	progress progress
	poly     poly.Poly
	product  *poly.Product // poly with the factors that were written
}

func (v *value) fullName() string { return v.owner.prefix + v.name.Text }

func (s *scope) span(r ast.Range) diag.Span { return r.In(s.source) }

func (s *scope) place(r ast.Range) model.Place { return model.Place{Span: s.span(r), Uses: s.uses} }

func (s *scope) errorf(code diag.Code, r ast.Range, format string, args ...any) *diaglog.Entry {
	return s.log.Errorf(code, s.span(r), format, args...).Via(s.uses)
}

func (s *scope) duplicate(kind string, name, first ast.Name) {
	s.errorf(diag.DuplicateName, name.Range, "%s %s is declared twice", kind, ast.Quote(name.Text)).
		Notef(s.span(first.Range), "it is first declared here").Helpf("rename or remove one of them")
	s.damaged = true
}

// undefined reports a name that was looked for among candidates.
func (s *scope) undefined(kind string, name ast.Name, candidates iter.Seq[string]) *diaglog.Entry {
	s.damaged = true
	if s.lost[name.Text] || s.decl.Damaged || s.log.Full() {
		return new(diaglog.Entry)
	}
	e := s.errorf(diag.UndefinedName, name.Range, "there is no %s named %s", kind, ast.Quote(name.Text))
	if near, ok := suggest(e, name.Text, candidates); ok {
		e.Replace(s.span(name.Range), ast.Quote(near))
	}
	return e
}

func (c *checker) newScope(decl *ast.Graph, source *diag.Source) *scope {
	s := &scope{
		checker: c, decl: decl, source: source, values: map[string]*value{}, nodes: map[string]*actor{},
		byDecl: map[*ast.Actor]*actor{}, labels: map[label]ast.Name{}, lost: map[string]bool{},
	}
	c.scopes = append(c.scopes, s)
	c.damaged, c.omegaDamaged = c.damaged || decl.Damaged, c.omegaDamaged || decl.Damaged
	return s
}

func (c *checker) declareTop(decl *ast.Graph) *scope {
	s := c.newScope(decl, c.file.Source)
	s.declare()
	return s
}

// declare enters all names, since declarations may come in any order.
func (s *scope) declare() {
	for _, stmt := range s.decl.Body {
		switch stmt := stmt.(type) {
		case *ast.Param:
			v := &value{kind: valueKind(stmt.Kind), name: stmt.Name, param: stmt, index: len(s.params)}
			if s.declareValue(v) {
				v.progress, v.poly = done, poly.Var(v.index)
				s.params = append(s.params, v)
			}
		case *ast.Let:
			s.declareValue(&value{kind: letValue, name: stmt.Name, expr: stmt.Value})
		case *ast.Actor:
			s.declareActor(stmt)
		case *ast.Channel:
			if stmt.Name != nil {
				s.declareLabel("channel", *stmt.Name)
			}
		case *ast.Processor:
			s.declareLabel("processor", stmt.Name)
		case *ast.Bad:
			s.damaged = true
			s.omegaDamaged = s.omegaDamaged || slices.Contains([]string{"", "omega", "scenario"}, stmt.Keyword)
			if stmt.Name != nil && stmt.Keyword != "channel" {
				s.lost[stmt.Name.Text] = true
			}
		}
	}
}

func (s *scope) declareValue(v *value) bool {
	if first := s.values[v.name.Text]; first != nil {
		s.duplicate("the name", v.name, first.name)
		s.omegaDamaged = true
		return false
	}
	if v.param != nil && len(s.params) == maxParams {
		s.errorf(diag.Limit, v.name.Range, "the graph has more than %d parameters", maxParams)
		s.lost[v.name.Text], s.damaged = true, true
		return false
	}
	v.owner = s
	s.values[v.name.Text], s.ordered = v, append(s.ordered, v)
	return true
}

func (s *scope) declareLabel(kind string, name ast.Name) {
	if first, ok := s.labels[label{kind, name.Text}]; ok {
		s.duplicate(kind, name, first)
	} else {
		s.labels[label{kind, name.Text}] = name
	}
}

func (s *scope) lookupValue(path []ast.Name) *value {
	name := path[0]
	v := s.values[name.Text]
	if v != nil && len(path) == 1 {
		v.used = true
		return v
	}
	name.Text, name.Range = strings.Trim(ast.PathText(path), `"`), ast.PathRange(path)
	e := s.undefined("parameter or let", name, maps.Keys(s.values))
	if a := s.nodes[name.Text]; a != nil {
		e.Notef(s.span(a.decl.Name.Range), "this is an actor, which has no value")
	} else if e.Help == "" {
		e.Helpf("declare it, as in `rate %[1]s in [1, 8]` or `let %[1]s = 8`", name.Text)
	}
	return nil
}

func (s *scope) lookupActor(path []ast.Name) *actor {
	name := path[0]
	a := s.nodes[name.Text]
	if a != nil && len(path) == 1 {
		return a
	}
	if len(path) > 1 {
		name.Text, name.Range = ast.PathText(path), ast.PathRange(path)
	}
	if e := s.undefined("actor", name, maps.Keys(s.nodes)); e.Help == "" {
		e.Helpf("declare it, as in `actor %s { time 1 }`", ast.Quote(name.Text))
	}
	return nil
}
