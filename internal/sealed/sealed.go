// Package sealed lets an exported type carry an internal one without showing
// it. What is exported can never be withdrawn.
package sealed

// A Box holds a value that only this module can reach.
type Box[T any] struct{ value *T }

// New returns a box that holds value.
func New[T any](value *T) *Box[T] { return &Box[T]{value} }

// Open returns the value in a box, or in a type defined as one.
func Open[T any, B ~struct{ value *T }](b *B) *T { return Box[T](*b).value }
