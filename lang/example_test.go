package lang_test

import (
	"fmt"

	"github.com/psdf-lang/psdf/lang"
)

func ExampleParse() {
	_, problems := lang.Parse("model.psdf", []byte("graph G {\n    rate n in 1..8\n}\n"))
	for _, d := range problems {
		line, column := d.Span.Position()
		fmt.Println(line, column, d.Code, d.Help)
	}
	// Output: 2 15 syntax write `[1, 8]`
}

func ExampleFormat() {
	file, _ := lang.Parse("model.psdf", []byte("graph G{actor A{time 2*3;sequential}}"))
	text, _ := lang.Format(file)
	fmt.Print(string(text))
	// Output:
	// graph G {
	//     actor A { time 2 * 3; sequential }
	// }
}
