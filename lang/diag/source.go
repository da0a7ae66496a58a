package diag

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Source is the text of a file, in UTF-8 with "\n" line ends.
type Source struct {
	Name string
	Text string

	once  sync.Once
	lines []int // offset of each line
}

// A Span is the bytes from Start up to End of a source. The zero Span is
// nowhere.
type Span struct {
	Source     *Source
	Start, End int
}

func (s *Source) lineStarts() []int {
	s.once.Do(func() {
		s.lines = []int{0}
		for i := range len(s.Text) {
			if s.Text[i] == '\n' {
				s.lines = append(s.lines, i+1)
			}
		}
	})
	return s.lines
}

// Line returns the text of a line, counted from 1, and its offset. Past the
// last line it returns the end of the source.
func (s *Source) Line(line int) (text string, offset int) {
	starts := s.lineStarts()
	if line > len(starts) {
		return "", len(s.Text)
	}
	offset = starts[max(line, 1)-1]
	text, _, _ = strings.Cut(s.Text[offset:], "\n")
	return text, offset
}

// Position returns where s starts. Both numbers count from 1, and columns count
// characters. They are 0 for the zero Span.
func (s Span) Position() (line, column int) {
	if s.Source == nil {
		return 0, 0
	}
	starts := s.Source.lineStarts()
	line, _ = slices.BinarySearch(starts, s.Start+1)
	return line, utf8.RuneCountInString(s.Source.Text[starts[line-1]:s.Start]) + 1
}

// Text returns the text in s.
func (s Span) Text() string {
	if s.Source == nil {
		return ""
	}
	return s.Source.Text[s.Start:s.End]
}
