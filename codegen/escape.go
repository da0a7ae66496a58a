package codegen

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A name may be any text. These keep it text in the formats that several
// documents share.

// printable replaces what would move the cursor or turn the text round. A tab
// becomes four spaces, so that the marks below a line can be lined up.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || unicode.In(r, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point) {
			return utf8.RuneError
		}
		return r
	}, strings.ReplaceAll(text, "\t", "    "))
}

// clip shortens text that would make a picture too wide.
func clip(text string, most int) string {
	if runes := []rune(printable(text)); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return printable(text)
}

// escape makes text safe in HTML and XML, also inside an attribute.
func escape(text string) string {
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&#34;", "'", "&#39;").Replace(printable(text))
}

// element writes a tag, given with its attributes, around text.
func (p *page) element(tag, text string) {
	name, _, _ := strings.Cut(tag, " ")
	p.line("<", tag, ">", escape(text), "</", name, ">")
}

// markdown escapes text for a paragraph or a table cell. Where a backslash is
// not enough, a word joiner stops GitHub from making a mention, a reference or
// a link.
func markdown(text string) string {
	var b strings.Builder
	runes := []rune(printable(text))
	for i, r := range runes {
		spaced := i > 0 && runes[i-1] == ' ' && i+1 < len(runes) && runes[i+1] == ' '
		switch {
		case r == '<':
			b.WriteString("&lt;")
		case r == '&':
			b.WriteString("&amp;")
		case r == '@' || r == '#' || r == ':' && i+1 < len(runes) && runes[i+1] != ' ' && !unicode.IsDigit(runes[i+1]):
			b.WriteString(`\` + string(r) + "&#8288;")
		case strings.ContainsRune("\\`[]|$", r) || strings.ContainsRune("*_~", r) && !spaced:
			b.WriteString(`\` + string(r))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
