package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"time"

	"github.com/mattn/go-isatty"

	"github.com/psdf-lang/psdf/analysis"
	"github.com/psdf-lang/psdf/lang/diag"
)

func stderrIsTerminal() bool {
	fd := os.Stderr.Fd()
	return os.Getenv("TERM") != "dumb" && (isatty.IsTerminal(fd) || isatty.IsCygwinTerminal(fd))
}

func (s *session) colored() bool {
	return s.out.Color == "always" || s.out.Color != "never" && os.Getenv("NO_COLOR") == "" && stderrIsTerminal()
}

// interruptible returns a context that Ctrl-C ends. A second one ends the program
// as usual. Listening takes threads, and so longer than most analyses: it starts
// only once one has proved not to be instant.
func interruptible() (context.Context, func()) {
	ctx, cancel := context.WithCancel(context.Background())
	timer := time.AfterFunc(20*time.Millisecond, func() {
		signalled, stop := signal.NotifyContext(ctx, os.Interrupt)
		<-signalled.Done()
		cancel()
		stop()
	})
	return ctx, func() {
		timer.Stop()
		cancel()
	}
}

// analyze runs work that can be cut short by --timeout or Ctrl-C, and shows its
// progress on a terminal.
func (s *session) analyze(f *modelFlags, work func(context.Context, analysis.Options) diag.List) {
	ctx, stop := interruptible()
	defer stop()
	if f.Timeout > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, f.Timeout)
		defer cancel()
	}
	opts := analysis.Options{Work: int64(f.Work)}
	if stderrIsTerminal() {
		start, shown := time.Now(), 0
		opts.Progress = func(spent float64) {
			shown, _ = fmt.Fprintf(os.Stderr, "\ranalysing: %.0f s, %2.0f%% of the work allowed (Ctrl-C stops early) ", time.Since(start).Seconds(), 100*spent)
		}
		defer func() {
			if shown > 0 {
				fmt.Fprint(os.Stderr, "\r", strings.Repeat(" ", shown), "\r")
			}
		}()
	}
	s.report(work(ctx, opts))
}
