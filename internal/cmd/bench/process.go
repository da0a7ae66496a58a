package main

// Building the programs, and timing them as whole processes.

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

const (
	// A command that takes longer than slow is timed at most slowRuns times.
	slow     = time.Second
	slowRuns = 3
	// patience is the time limit of a run that is expected to end by itself.
	patience = 10 * time.Minute
)

func (b *bench) program(name string) string {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(b.dir, name)
}

func (b *bench) build() error {
	empty := filepath.Join(b.dir, "empty.go")
	if err := os.WriteFile(empty, []byte("package main\n\nfunc main() {}\n"), 0o666); err != nil {
		return err
	}
	for name, source := range map[string]string{"psdf": "./cmd/psdf", "peak": "./internal/cmd/bench/peak", "empty": empty} {
		cmd := exec.Command("go", "build", "-trimpath", "-o", b.program(name), source)
		cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
		if output, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("building %s: %w\n%s", name, err, output)
		}
	}
	return nil
}

// A job is a command that has run once, which gave its output and its memory, and
// left its files in the cache.
type job struct {
	args   []string
	output []byte
	peak   int64 // in bytes, or 0 if unknown
	first  time.Duration
	late   bool // it was stopped at its time limit
	times  []time.Duration
}

// try runs a command for the first time. Only that run gets the extra arguments.
func (b *bench) try(limit time.Duration, args []string, extra ...string) (*job, error) {
	report := filepath.Join(b.dir, "report")
	cmd := exec.Command(b.program("peak"), slices.Concat([]string{report, limit.String()}, args, extra)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s failed:\n%.2000s%.2000s", strings.Join(args, " "), output, bytes.TrimSpace(stderr.Bytes()))
	}
	figures, err := os.ReadFile(report)
	if err != nil {
		return nil, err
	}
	j := &job{args: args, output: output}
	_, err = fmt.Sscan(string(figures), &j.first, &j.peak, &j.late)
	return j, err
}

// race times jobs in turn, so that a change in the machine's load hits all alike.
func (b *bench) race(jobs []*job) error {
	for round := range b.runs {
		for _, j := range jobs {
			if j.late || j.first > slow && round >= slowRuns {
				continue
			}
			// The output is dropped: pipes would add the same time to every
			// run, and so flatter the ratios.
			cmd := exec.Command(j.args[0], j.args[1:]...)
			start := time.Now()
			if err := cmd.Run(); err != nil {
				return fmt.Errorf("%s: %w", strings.Join(j.args, " "), err)
			}
			j.times = append(j.times, time.Since(start))
		}
	}
	return nil
}

// seconds returns the median time or, of a job that has not raced, the first.
func (j *job) seconds() float64 {
	n := len(j.times)
	if n == 0 {
		return j.first.Seconds()
	}
	sorted := slices.Sorted(slices.Values(j.times))
	return (sorted[(n-1)/2] + sorted[n/2]).Seconds() / 2
}
