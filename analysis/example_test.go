package analysis_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/psdf-lang/psdf/analysis"
	"github.com/psdf-lang/psdf/lang"
	"github.com/psdf-lang/psdf/sema"
)

const blocks = `graph Blocks {
	rate n in [1, 8]
	actor read { time 10; sequential }
	actor filter { time 3; sequential }
	channel read[n] -> filter
}`

func checked() *sema.Model {
	file, _ := lang.Parse("blocks.psdf", []byte(blocks))
	model, problems := sema.Check(context.Background(), file, sema.Options{})
	if problems.HasErrors() {
		log.Fatal(problems[0].Message)
	}
	return model
}

func ExampleAnalyze() {
	result, _ := analysis.Analyze(context.Background(), checked(), analysis.Options{})
	fmt.Println(result.Period().RatString(), result.PeriodAtLeast().RatString(), result.Exact())
	// Output: 24 24 true
}

func ExampleSimulate() {
	points := []analysis.Point{{"n": big.NewRat(8, 1)}, {"n": big.NewRat(1, 1)}}
	run, _ := analysis.Simulate(context.Background(), checked(), points, 3, analysis.Options{})
	for _, end := range run.Ends() {
		fmt.Println(end.RatString())
	}
	// Output:
	// 34
	// 37
	// 61
}
