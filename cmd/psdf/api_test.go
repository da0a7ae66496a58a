package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestExportedAPI holds the packages to testdata/api.txt. A line may be added
// there, with PSDF_UPDATE=1, but a released one may never change or go.
func TestExportedAPI(t *testing.T) {
	var lines []string
	for _, pkg := range []string{"lang", "lang/diag", "sema", "analysis", "codegen", "stdlib"} {
		paths, _ := filepath.Glob(filepath.Join(root, pkg, "*.go")) // the pattern is valid
		for _, path := range slices.DeleteFunc(paths, func(p string) bool { return strings.HasSuffix(p, "_test.go") }) {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			ast.FileExports(file)
			for _, decl := range file.Decls {
				for _, line := range exported(decl) {
					lines = append(lines, pkg+": "+line+"\n")
				}
			}
		}
	}
	slices.Sort(lines)
	path := filepath.Join(root, "testdata", "api.txt")
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if !slices.Contains(lines, line) {
			t.Fatalf("programs may depend on %s", line)
		}
	}
	if all := strings.Join(lines, ""); os.Getenv("PSDF_UPDATE") != "" {
		err = os.WriteFile(path, []byte(all), 0o666)
	} else if all != string(text) {
		t.Error("something is newly exported: if that is meant to last for good, run with PSDF_UPDATE=1")
	}
	if err != nil {
		t.Fatal(err)
	}
}

func exported(decl ast.Decl) (lines []string) {
	if f, ok := decl.(*ast.FuncDecl); ok {
		name := f.Name.Name
		if f.Recv != nil {
			name = strings.TrimPrefix(types.ExprString(f.Recv.List[0].Type), "*") + "." + name
		}
		if ast.IsExported(name) {
			lines = append(lines, name+" "+types.ExprString(f.Type))
		}
		return lines
	}
	for _, spec := range decl.(*ast.GenDecl).Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			lines = append(lines, "type "+spec.Name.Name)
			if s, ok := spec.Type.(*ast.StructType); ok {
				for _, field := range s.Fields.List {
					for _, name := range field.Names {
						lines = append(lines, spec.Name.Name+"."+name.Name+" "+types.ExprString(field.Type))
					}
				}
			}
		case *ast.ValueSpec:
			lines = append(lines, spec.Names[0].Name)
			if literal, ok := spec.Values[0].(*ast.BasicLit); ok {
				lines[len(lines)-1] += " = " + literal.Value
			}
		}
	}
	return lines
}
