package main

import "fmt"

// hard runs each model of hardModels once.
func (b *bench) hard() error {
	b.table("Hard models", "Generated to strain the analysis, and run once each with the default `--work`. The width of a bracket is a fraction of its safe end.",
		"Model", "Status", "Time", "Memory", "Width")
	for _, m := range hardModels() {
		file, err := b.save(m)
		if err != nil {
			return err
		}
		a, err := b.analyze(file)
		if err != nil {
			return fmt.Errorf("%s: %w", m.label, err)
		}
		width := ""
		if !a.exact() {
			width = rounded(a.width())
		}
		b.row(m.label, a.Status, duration(a.seconds()), megabytes(a.peak), width)
	}
	return nil
}
