package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const module = "anygo"

var (
	// recipe matches the comment that says that a test is meant to compile.
	recipe = regexp.MustCompile(`(?m)^// ?((run|build|compile|buildrun)(dir|indir|output)?|asmcheck|errorcheck\w* -0|errorcheckandrundir)\b`)

	// sibling matches the import path of another package of the same test.
	sibling = regexp.MustCompile(`"(?:\./|test/)([\w./]+)"`)
)

// copyTests makes a module in dir, with a directory for each test below root.
func copyTests(root, dir string) error {
	if err := write(filepath.Join(dir, "go.mod"), []byte("module "+module+"\n\ngo 1.26\n")); err != nil {
		return err
	}
	return filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		stem, isGo := strings.CutSuffix(name, ".go")
		switch {
		case err != nil:
			return err
		case entry.IsDir() && strings.HasSuffix(name, ".dir"):
			return fs.SkipDir
		case !isGo:
			return nil
		}
		source, err := os.ReadFile(name)
		if err != nil || !recipe.Match(source) {
			return err
		}
		program := strings.ReplaceAll(filepath.ToSlash(stem[len(root)+1:]), "/", "-")
		if _, err := os.Stat(stem + ".dir"); err == nil {
			return copyDir(stem+".dir", dir, program)
		}
		return write(filepath.Join(dir, program, "p.go"), source)
	})
}

// copyDir copies a test of several files. Most such tests keep all of their
// packages in one directory, and import each by the name of its first file.
func copyDir(from, dir, program string) error {
	assembly, _ := filepath.Glob(filepath.Join(from, "*.s")) // the pattern is valid
	homes := make(map[string]string)                         // by package name
	return filepath.WalkDir(from, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || entry.Name() == "go.mod" {
			return err
		}
		source, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		rel := name[len(from)+1:]
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.PackageClauseOnly)
		if err == nil && rel == entry.Name() && len(assembly) == 0 {
			if homes[file.Name.Name] == "" {
				homes[file.Name.Name] = strings.TrimSuffix(rel, ".go")
			}
			rel = filepath.Join(homes[file.Name.Name], rel)
		}
		prefix := `"` + module + "/" + program + "/"
		source = []byte(strings.ReplaceAll(string(source), `"`+filepath.Base(from)+"/", prefix))
		return write(filepath.Join(dir, program, rel), sibling.ReplaceAll(source, []byte(prefix+`$1"`)))
	})
}

func write(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	if lacksBody(data) { // the go command allows that only beside assembly
		if err := os.WriteFile(filepath.Join(filepath.Dir(name), "empty.s"), nil, 0o666); err != nil {
			return err
		}
	}
	return os.WriteFile(name, data, 0o666)
}

// lacksBody reports whether source is Go and declares a function without a body.
func lacksBody(source []byte) bool {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	return err == nil && slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
		fn, ok := decl.(*ast.FuncDecl)
		return ok && fn.Body == nil
	})
}
