package main

import (
	"fmt"
	"os"

	"github.com/psdf-lang/psdf/internal/lsp"
)

type lspCommand struct {
	Stdio bool `help:"Has no effect. Some editors pass it."`
}

func (*lspCommand) run(*session) {
	if err := lsp.Serve(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "psdf lsp:", err)
		os.Exit(1) // the protocol fixes this status
	}
}
