package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// shipped is what goes with the program, as far as it is there.
var shipped = []string{"LICENSE", "README.md", "docs", "editors", "examples"}

// hasGit is false for a copy of the source, even one inside another repository.
func hasGit(root string) bool {
	_, noRepository := os.Stat(filepath.Join(root, ".git"))
	_, noProgram := exec.LookPath("git")
	return noRepository == nil && noProgram == nil
}

func describe(root string) string {
	if hasGit(root) {
		if out, err := exec.Command("git", "-C", root, "describe", "--tags", "--always", "--dirty").Output(); err == nil {
			return strings.TrimSpace(string(out))
		}
	}
	return "devel"
}

// manual reads the shipped files that git tracks. Without git it takes all but
// hidden ones and the examples' reports.
func manual(root string) ([]file, error) {
	wanted := func(name string) bool {
		return !strings.Contains(name, "/.") && !strings.HasPrefix(name, "examples/out/")
	}
	if hasGit(root) {
		out, err := exec.Command("git", append([]string{"-C", root, "ls-files", "-z", "--"}, shipped...)...).Output()
		if err != nil {
			return nil, fmt.Errorf("git ls-files: %w", err)
		}
		tracked := strings.Split(string(out), "\x00")
		wanted = func(name string) bool { return slices.Contains(tracked, name) }
	}
	var files []file
	source := os.DirFS(root)
	err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(name, "/")
		switch {
		case err != nil || name == ".":
			return err
		case !slices.Contains(shipped, top) && entry.IsDir():
			return fs.SkipDir
		case !slices.Contains(shipped, top) || !entry.Type().IsRegular() || !wanted(name):
			return nil
		}
		data, err := fs.ReadFile(source, name)
		files = append(files, file{name, 0o644, data})
		return err
	})
	return files, err
}
