// Package stdlib holds the stock parts that a model imports as "std/…".
package stdlib

import (
	"embed"
	"strings"
)

//go:embed *.psdf
var files embed.FS

// Paths returns the import paths of the library, in order.
func Paths() []string {
	entries, _ := files.ReadDir(".") // the root always exists
	var paths []string
	for _, e := range entries {
		paths = append(paths, "std/"+strings.TrimSuffix(e.Name(), ".psdf"))
	}
	return paths
}

// Source returns the text at an import path such as "std/dsp".
func Source(path string) (text []byte, ok bool) {
	name, standard := strings.CutPrefix(path, "std/")
	text, err := files.ReadFile(name + ".psdf")
	return text, standard && err == nil
}
