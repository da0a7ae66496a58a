package ast

import (
	"strconv"
	"strings"
	"unicode"
)

// A Name is a word, or any text in quotes.
type Name struct {
	Range
	Text string
}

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
