package sema_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/psdf-lang/psdf/lang"
	"github.com/psdf-lang/psdf/sema"
)

func ExampleCheck() {
	file, _ := lang.Parse("ring.psdf", []byte(`graph Ring {
		let places = 1
		actor A { time 1 }
		actor B { time 2 }
		channel A[2] -> B capacity places
	}`))
	_, problems := sema.Check(context.Background(), file, sema.Options{})
	fmt.Println(problems[0].Message)

	model, problems := sema.Check(context.Background(), file, sema.Options{Set: map[string]*big.Rat{"places": big.NewRat(2, 1)}})
	fmt.Println(model.Name(), len(problems))
	// Output:
	// the cycle A -> B -> A deadlocks: it is 1 place short
	// Ring 0
}

func ExampleCheckAll() {
	file, _ := lang.Parse("both.psdf", []byte(`import "parts.psdf"
		graph Slow { use stage = parts.Stage(cost: 9) }
		graph Fast { use stage = parts.Stage(cost: 1) }`))
	models, _ := sema.CheckAll(context.Background(), file, sema.Options{
		ReadFile: func(string) ([]byte, error) { return []byte("graph Stage(cost) { actor A { time cost } }"), nil },
	})
	for _, m := range models {
		fmt.Println(m.Name())
	}
	// Output:
	// Slow
	// Fast
}
