package lang

// Scan returns the spelling of each token, and the text of each comment. The
// end of a statement is ";" however it is written.
func Scan(text string) (tokens, comments []string) {
	scanned, ranges := scan(text)
	for _, t := range scanned[:len(scanned)-1] {
		if t.kind == tokenEnd {
			t.text = ";"
		}
		tokens = append(tokens, t.text)
	}
	for _, c := range ranges {
		comments = append(comments, text[c.Start:c.End])
	}
	return tokens, comments
}
