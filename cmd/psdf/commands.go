package main

import (
	"context"

	"github.com/psdf-lang/psdf/analysis"
	"github.com/psdf-lang/psdf/codegen"
	"github.com/psdf-lang/psdf/lang/diag"
	"github.com/psdf-lang/psdf/sema"
)

type checkCommand struct {
	Files   []string `arg:"" help:"The models, or - for standard input."`
	Verbose bool     `short:"v" help:"Also print the repetition vector and the schedule."`
	modelFlags
}

func (c *checkCommand) run(s *session) {
	if !s.begin(c.outputFlags, codegen.Text, codegen.JSON) {
		return
	}
	var all []*sema.Model
	for _, path := range c.Files {
		if file := s.parse(path); file != nil {
			models, list := sema.CheckAll(context.Background(), file, c.checkOptions())
			all = append(all, models...)
			s.report(list)
		}
	}
	if c.Verbose {
		s.document = codegen.Summary(all...)
	}
}

type analyzeCommand struct{ fileFlags }

func (c *analyzeCommand) run(s *session) {
	m := s.load(&c.fileFlags, codegen.Text, codegen.JSON)
	if m == nil {
		return
	}
	s.analyze(&c.modelFlags, func(ctx context.Context, opts analysis.Options) diag.List {
		r, list := analysis.Analyze(ctx, m, opts)
		s.document = codegen.Report(r)
		return list
	})
}

type matrixCommand struct {
	At    assignments `help:"Give the numbers at this point, as in p=10,q=12." placeholder:"POINT" xor:"kind"`
	Worst bool        `help:"Give each entry's maximum over Ω." xor:"kind"`
	fileFlags
}

func (c *matrixCommand) run(s *session) {
	m := s.load(&c.fileFlags, codegen.Text, codegen.JSON)
	if m == nil {
		return
	}
	s.analyze(&c.modelFlags, func(ctx context.Context, opts analysis.Options) (list diag.List) {
		var matrix *analysis.Matrix
		switch {
		case c.At != nil:
			matrix, list = analysis.MatrixAt(ctx, m, analysis.Point(c.At), opts)
		case c.Worst:
			matrix, list = analysis.WorstMatrix(ctx, m, opts)
		default:
			matrix, list = analysis.SymbolicMatrix(ctx, m, opts)
		}
		if matrix != nil {
			s.document = codegen.Matrix(matrix)
		}
		return list
	})
}

type simulateCommand struct {
	Iterations int           `short:"n" default:"10" help:"How many iterations to run (default 10)." placeholder:"N"`
	At         []assignments `help:"Run this point. Repeat the flag for points that take turns." placeholder:"POINT" sep:"none" xor:"sequence"`
	Worst      bool          `help:"Run the worst sequence. This is the default." xor:"sequence"`
	fileFlags
}

func (c *simulateCommand) run(s *session) {
	m := s.load(&c.fileFlags, codegen.Text, codegen.JSON, codegen.Trace)
	if m == nil {
		return
	}
	var points []analysis.Point
	for _, p := range c.At {
		points = append(points, analysis.Point(p))
	}
	s.analyze(&c.modelFlags, func(ctx context.Context, opts analysis.Options) diag.List {
		simulation, list := analysis.Simulate(ctx, m, points, c.Iterations, opts)
		if simulation != nil {
			s.document = codegen.Simulation(simulation)
		}
		return list
	})
}
