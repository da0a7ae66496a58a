package lang

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/psdf-lang/psdf/internal/ast"
	"github.com/psdf-lang/psdf/internal/diaglog"
	"github.com/psdf-lang/psdf/internal/num"
)

// Slips that people often make. Each gets its repair in place of the form of
// the statement.

// A repair is advice and, if it has text, an edit that follows it.
type repair struct {
	help string
	at   ast.Range
	text string
}

func replacing(at ast.Range, text string) repair {
	return repair{"write `" + text + "`", at, text}
}

func (p *parser) advise(e *diaglog.Entry, r repair) {
	if r.help != "" {
		e.Help = r.help
	}
	if r.text != "" {
		e.Replace(r.at.In(p.source), r.text)
	}
}

// slip looks for the cause of an unexpected token i of a statement.
func (p *parser) slip(s statement, i int, expected string) repair {
	t, before := s.token(i), s.token(max(i-1, 0))
	expects := func(text string) bool { return strings.Contains(expected, "`"+text+"`") }
	for _, r := range []repair{p.rangeSlip(s), symbolSlip(t, expects)} {
		if r.help != "" {
			return r
		}
	}
	for k := min(i, len(s.tokens)-2); t.is(",") && k > 0; k-- {
		if a, b := s.tokens[k-1], s.tokens[k+1]; s.tokens[k].is(",") && a.kind == tokenNumber && b.kind == tokenNumber && b.Start == a.End+1 {
			return decimalSlip(a, b)
		}
	}
	switch {
	case t.is("(") && before.kind == tokenWord && slices.Contains([]string{"max", "min", "log", "log2", "ceil", "floor", "sqrt", "abs", "exp"}, before.text):
		return repair{help: "expressions have no functions: declare a parameter for the value, and tie it to the others in `omega`"}
	case expects("[") && t.is("(") || t.is("(") && s.tokens[0].is("channel") && expects("->"):
		return repair{help: "a range or a rate stands in square brackets"}
	case slices.Contains(actorKeywords, t.text) && expects(";"):
		return repair{"put `;` before `" + t.text + "`", ast.Range{Start: before.End, End: before.End}, ";"}
	case t.is(",") && expects(";") && slices.Contains(actorKeywords, s.token(i+1).text):
		return replacing(t.Range, ";")
	case t.is("tokens") && slices.ContainsFunc(s.tokens[:i], func(t token) bool { return t.is("capacity") }):
		return repair{help: "write `tokens` before `capacity`"}
	case t.is("-") && before.kind == tokenWord && before.End == t.Start && s.token(i+1).Start == t.End && s.token(i+1).kind != tokenEnd:
		end := i + 1
		for s.token(end+1).is("-") && s.token(end+2).Start == s.token(end).End+1 && s.token(end+2).kind != tokenEnd {
			end += 2
		}
		name := before.To(s.token(end).Range)
		return replacing(name, strconv.Quote(name.In(p.source).Text()))
	case before.kind == tokenNumber && t.kind == tokenWord && isUnit(t.text):
		return unitSlip()
	case i > 0 && (before.kind == tokenNumber || before.is(")")) && (t.kind == tokenWord || t.is("(")) && !slices.Contains(graphKeywords, t.text):
		if near, ok := diaglog.Nearest(t.text, slices.Values(infixWords)); ok && expects(near) {
			return replacing(t.Range, near)
		}
		return repair{"write `*` between the factors", ast.Range{Start: before.End, End: t.Start}, " * "}
	case t.kind == tokenWord:
		if near, ok := diaglog.Nearest(t.text, slices.Values(append([]string{"period", "throughput"}, infixWords...))); ok && expects(near) {
			return replacing(t.Range, near)
		}
	}
	return repair{}
}

func symbolSlip(t token, expects func(string) bool) repair {
	for _, meant := range map[string][]string{
		"=": {"==", ":", "<=", ">="}, "=<": {"<="}, "=>": {">=", "->"}, "<": {"<="}, ">": {">="}, "==": {"="}, ":": {"="},
	}[t.text] {
		if expects(meant) {
			return replacing(t.Range, meant)
		}
	}
	switch t.text {
	case "**":
		return replacing(t.Range, "^")
	case "&&":
		return replacing(t.Range, ";")
	case "!=":
		return repair{help: "Ω has no holes: list the values as in `{1, 2, 4}`, or use two scenarios"}
	}
	return repair{}
}

// rangeSlip mends `in 10..20` and `in [10..20]`.
func (p *parser) rangeSlip(s statement) repair {
	dots := slices.IndexFunc(s.tokens, func(t token) bool { return t.is("..") })
	if dots < 4 || !s.tokens[2].is("in") {
		return repair{}
	}
	first, last := 3, len(s.tokens)-1
	if step := slices.IndexFunc(s.tokens[dots:], func(t token) bool { return t.is("step") }); step > 0 {
		last = dots + step - 1
	}
	whole := s.tokens[first].To(s.tokens[last].Range)
	if (s.tokens[first].is("[") || s.tokens[first].is("{")) && closes(s.tokens[last]) {
		first, last = first+1, last-1
	}
	if first == dots || last <= dots {
		return repair{}
	}
	text := func(from, to int) string { return s.tokens[from].To(s.tokens[to].Range).In(p.source).Text() }
	return replacing(whole, "["+text(first, dots-1)+", "+text(dots+1, last)+"]")
}

func decimalSlip(whole, fraction token) repair {
	r := replacing(whole.To(fraction.Range), whole.text+"."+fraction.text)
	if len(fraction.text) == 3 && whole.text != "0" {
		// Either reading is likely, so no edit is offered.
		return repair{help: r.help + " for a decimal, or `" + whole.text + "_" + fraction.text + "` for thousands"}
	}
	return r
}

func isUnit(word string) bool {
	return slices.Contains([]string{"ms", "us", "µs", "μs", "ns", "Hz", "kHz", "MHz", "GHz", "cycles"}, word)
}

func unitSlip() repair {
	return repair{help: "numbers have no unit: give it once for the graph, as in `unit us`"}
}

// numberSlip mends `2p`.
func numberSlip(t token) repair {
	split := strings.IndexFunc(t.text, unicode.IsLetter)
	if split <= 0 || strings.HasPrefix(t.text, "0x") {
		return repair{}
	}
	number, name := t.text[:split], t.text[split:]
	if _, err := num.Parse(number); err != nil || ast.Quote(name) != name {
		return repair{}
	}
	if isUnit(name) {
		return unitSlip()
	}
	return replacing(t.Range, number+" * "+name)
}

// quoteSlip mends a name in curly or single quotes.
func (p *parser) quoteSlip(t token) repair {
	const quotes = "“”„‘’'«»`"
	rest := p.source.Text[t.End:]
	rest = rest[:lineLength(rest[:min(len(rest), 200)])]
	end := strings.IndexAny(rest, quotes+`"`)
	if !strings.Contains(quotes, t.text) || end <= 0 {
		return repair{}
	}
	_, size := utf8.DecodeRuneInString(rest[end:])
	r := replacing(ast.Range{Start: t.Start, End: t.End + end + size}, strconv.Quote(rest[:end]))
	r.help += ", with straight double quotes"
	return r
}

// characterSlip mends signs that word processors put in.
func characterSlip(t token) repair {
	if meant, ok := map[string]string{"–": "-", "—": "-", "²": "^2", "³": "^3", "÷": "/", "⇒": "->", "，": ",", "；": ";"}[t.text]; ok {
		return replacing(t.Range, meant)
	}
	return repair{}
}
