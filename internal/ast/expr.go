package ast

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/psdf-lang/psdf/internal/num"
)

// An Expr is a *Number, *Ref, *Neg, *Paren or *Chain.
type Expr interface{ Where() Range }

// A Name is a word, or any text in quotes.
type Name struct {
	Range
	Text string
}

// A Number is a literal.
type Number struct {
	Range
	Value num.Rat
}

// A Ref is a name, or with dots a name inside a used graph.
type Ref struct {
	Range
	Path []Name
}

// A Neg is `-X`.
type Neg struct {
	Range
	X Expr
}

// A Paren is `(X)`.
type Paren struct {
	Range
	X Expr
}

// A Chain is two or more operands, with operators of one precedence between
// them. It is flat so that a long sum does not make a deep tree.
type Chain struct {
	Range
	Operands []Expr
	Ops      []Op
}

// An Op is an operator at its place.
type Op struct {
	Range
	Kind Operator
}

// An Operator is spelled in ASCII.
type Operator string

// The operators.
const (
	Add       Operator = "+"
	Sub       Operator = "-"
	Mul       Operator = "*"
	Div       Operator = "/"
	Pow       Operator = "^"
	LessEq    Operator = "<="
	GreaterEq Operator = ">="
	Equal     Operator = "=="
	Less      Operator = "<"
	Greater   Operator = ">"
)

// IsWordStart reports whether a name without quotes may start with r.
func IsWordStart(r rune) bool { return r == '_' || unicode.IsLetter(r) }

// IsWordPart reports whether a name without quotes may hold r.
func IsWordPart(r rune) bool {
	return IsWordStart(r) || unicode.IsDigit(r) || r > unicode.MaxLatin1 && unicode.IsMark(r)
}

// Quote returns a name as it must be written. The result has no control
// character, so it is safe on a terminal.
func Quote(name string) string {
	plain := name != "" && name != "\u03a9" && name != "\u2126"
	for i, r := range name {
		plain = plain && (IsWordStart(r) || i > 0 && IsWordPart(r))
	}
	if plain {
		return name
	}
	return strconv.Quote(name)
}

// Display is Quote for a name in a checked model, where dots lead into used graphs.
func Display(name string) string {
	for part := range strings.SplitSeq(name, ".") {
		if Quote(part) != part {
			return strconv.Quote(name)
		}
	}
	return name
}

// PathText returns a path as it must be written.
func PathText(path []Name) string {
	parts := make([]string, len(path))
	for i, n := range path {
		parts[i] = Quote(n.Text)
	}
	return strings.Join(parts, ".")
}

// PathRange returns the range of a path.
func PathRange(path []Name) Range { return path[0].To(path[len(path)-1].Range) }

// EachRef calls visit for the names in an expression, which may be nil.
func EachRef(e Expr, visit func(*Ref)) {
	switch e := e.(type) {
	case *Ref:
		visit(e)
	case *Neg:
		EachRef(e.X, visit)
	case *Paren:
		EachRef(e.X, visit)
	case *Chain:
		for _, operand := range e.Operands {
			EachRef(operand, visit)
		}
	}
}
