package main

// Running psdf, and reading its answer.

import (
	"encoding/json"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
)

// An answer is a job that runs `psdf analyze`, and what that found.
type answer struct {
	*job
	Status  string   `json:"status"`
	Period  *big.Rat `json:"period"`
	AtLeast *big.Rat `json:"period_at_least"`
}

// psdf runs a command once, for JSON. Its timed runs print text, as a user's do.
func (b *bench) psdf(command, file string) (*job, error) {
	j, err := b.try(patience, []string{b.program("psdf"), command, file}, "--format", "json")
	if err == nil && j.late {
		return nil, fmt.Errorf("psdf %s %s did not end within %v", command, file, patience)
	}
	return j, err
}

func (b *bench) analyze(file string) (*answer, error) {
	j, err := b.psdf("analyze", file)
	if err != nil {
		return nil, err
	}
	a := &answer{job: j}
	if err := json.Unmarshal(j.output, a); err != nil {
		return nil, fmt.Errorf("psdf analyze %s: %w", file, err)
	}
	if a.Period == nil || a.AtLeast == nil {
		return nil, fmt.Errorf("psdf analyze %s gave no period", file)
	}
	return a, nil
}

func (a *answer) exact() bool { return a.Period.Cmp(a.AtLeast) == 0 }

// width returns the width of the bracket as a part of its safe end.
func (a *answer) width() float64 {
	if a.exact() {
		return 0
	}
	gap := new(big.Rat).Sub(a.Period, a.AtLeast)
	part, _ := gap.Quo(gap, a.Period).Float64()
	return part
}

// A specimen is a generated model.
type specimen struct {
	label string
	text  string
}

// save writes a model to a file of its own, and returns the path.
func (b *bench) save(s specimen) (string, error) {
	dir, err := os.MkdirTemp(b.dir, "model")
	if err != nil {
		return "", err
	}
	file := filepath.Join(dir, "model.psdf")
	return file, os.WriteFile(file, []byte(s.text), 0o666)
}
