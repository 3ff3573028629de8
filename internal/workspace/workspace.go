// Package workspace finds the module or workspace in which the go command would
// work, without the cost of asking it.
package workspace

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"
)

// A Workspace is the files that say which modules are the user's.
type Workspace struct {
	GoWork string // the go.work that is in use, or ""
	GoMod  string // the nearest go.mod, or ""
}

// At returns the workspace of the go command when it is run in dir, an absolute path.
func At(dir string) Workspace {
	w := Workspace{GoWork: os.Getenv("GOWORK"), GoMod: findUp(dir, "go.mod")}
	switch w.GoWork {
	case "off":
		w.GoWork = ""
	case "", "auto":
		w.GoWork = findUp(dir, "go.work")
	}
	return w
}

// findUp returns the nearest file of that name at or above dir, or "".
func findUp(dir, name string) string {
	for {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return filepath.Join(dir, name)
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
		dir = filepath.Dir(dir)
	}
}

// Roots returns the directories of the workspace and of the module, if there are such.
func (w Workspace) Roots() (dirs []string) {
	for _, file := range []string{w.GoWork, w.GoMod} {
		if file != "" {
			dirs = append(dirs, filepath.Dir(file))
		}
	}
	return slices.Compact(dirs)
}

// Modules returns the paths of the user's modules, and reports whether they take
// any other from a directory. It passes over a faulty file, of which the go
// command will complain.
func (w Workspace) Modules() (paths []string, borrows bool) {
	isDir := func(r *modfile.Replace) bool { return r.New.Version == "" }
	goMods := []string{w.GoMod}
	if w.GoWork != "" {
		data, _ := os.ReadFile(w.GoWork)
		work, _ := modfile.ParseWork(w.GoWork, data, nil)
		work = cmp.Or(work, new(modfile.WorkFile))
		goMods, borrows = nil, slices.ContainsFunc(work.Replace, isDir)
		for _, use := range work.Use {
			dir := use.Path
			if !filepath.IsAbs(dir) {
				dir = filepath.Join(filepath.Dir(w.GoWork), dir)
			}
			goMods = append(goMods, filepath.Join(dir, "go.mod"))
		}
	}
	for _, name := range goMods {
		data, _ := os.ReadFile(name)
		if mod, err := modfile.Parse(name, data, nil); err == nil && mod.Module != nil {
			paths, borrows = append(paths, mod.Module.Mod.Path), borrows || slices.ContainsFunc(mod.Replace, isDir)
		}
	}
	slices.Sort(paths)
	return paths, borrows
}
