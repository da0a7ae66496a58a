package analysis

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func benchmarkExact(b *testing.B, text string) {
	b.Helper()
	b.ReportAllocs()
	for b.Loop() {
		m, list := compile(text)
		if m == nil {
			b.Fatal(list)
		}
		if r, list := Analyze(background, m, Options{}); !r.Exact() {
			b.Fatal(list)
		}
	}
}

// Each of the three ranges is 100 times as wide in the larger model.
func BenchmarkRunningExample(b *testing.B) {
	text, err := os.ReadFile("../examples/pipeline.psdf")
	if err != nil {
		b.Fatal(err)
	}
	b.Run("as printed", func(b *testing.B) { benchmarkExact(b, string(text)) })
	wide := strings.NewReplacer("2000]", "200000]", "15]", "609]", "1500]", "150000]", "1400", "140000").Replace(string(text))
	b.Run("a million times the points", func(b *testing.B) { benchmarkExact(b, wide) })
}

func BenchmarkBufferedPipeline(b *testing.B) {
	for _, c := range []struct{ name, first, second string }{
		{"nested", "A[p] -> B", "B[q] -> C"},
		{"there and back", "A[p] -> B[q]", "B[q] -> C[p]"},
		{"twice resampled", "A[p] -> B[q]", "B[p] -> C[q]"},
	} {
		b.Run(c.name, func(b *testing.B) {
			benchmarkExact(b, fmt.Sprintf(`graph Buffered {
				rate p in [1, 100]; rate q in [1, 100]
				actor A { time 7; sequential }; actor B { time 4; sequential }; actor C { time 3; sequential }
				channel %s capacity 1000; channel %s capacity 1000
			}`, c.first, c.second))
		})
	}
}
